import type { Drawing } from "../../model/drawing.js";
import type { Box } from "../../model/geometry.js";
import { union } from "../../model/geometry.js";

/** The room in pt round a fragment on its page, for ink that overhangs the typeset box. */
export const FRAGMENT_MARGIN = 1500;

/** A typeset fragment, before its ink is known. */
export interface Fragment {
  /** The engine's own box. */
  box: Box;
  /** The y of the last line's baseline, where it has one. */
  baseline?: number | undefined;
  /** `ink` is a crop. `ink-width` is for a box that is as wide as a line only because it had to be some width. */
  fit: "box" | "ink" | "ink-width";
  scale: number;
  alt: string;
}

/** The canvas of a fragment: it covers all ink, and the typeset box unless it is cropped. */
export function fragmentCanvas({ box, fit }: Fragment, ink: Box | undefined): Box {
  if (!ink) return box;
  if (fit === "ink") return ink;
  return fit === "box" ? union(box, ink) : { ...union(box, ink), x: ink.x, width: ink.width };
}

/** A fragment's drawing, which says what size its text was asked for at. */
export function atSize(drawing: Drawing, { fontsize }: { fontsize: number }): Drawing {
  return { fontsize, ...drawing };
}
