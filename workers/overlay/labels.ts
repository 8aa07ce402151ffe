/** Lays labels on a surface: the one entry point for an Overlay and for a Figure's `teximg`. */
import type { SingleLabel, SpaceName } from "../../model/documents/placed-label.js";
import type { Item } from "../../model/drawing.js";
import type { Box, Point } from "../../model/geometry.js";
import { roundBox } from "../../model/geometry.js";
import type { Diagnostic, Problem } from "../../model/problem.js";
import type { WorkerSettings } from "../../model/settings.js";
import type { Typeset } from "../tasks/context.js";
import { place } from "./place.js";
import type { OnError, Wanted } from "./typeset.js";
import { drawingOrFallback } from "./typeset.js";

/** What labels are laid on. All is in pt of one canvas, y down. */
export interface Surface {
  /** Where a position lies. `space` is undefined where the label names none; `pointer` is for a Problem. */
  locate(position: Point, space: SpaceName | undefined, pointer: string): Point;
  /** Labels that place themselves stay inside. */
  bounds: Box;
  /** Labels that place themselves keep off the ink of these. They are rasterised only if there is one. */
  ink: Item[];
}

/** A label's entry in a handle's `placements`. */
export interface Placement extends Box {
  /** For a label that placed itself: the attributes that put it there by hand. */
  offset?: [number, number];
  leader?: boolean;
}

export interface LaidLabel {
  /** The label with its marks; empty where it is not visible, or was skipped. */
  items: Item[];
  box: Placement;
  /** Covers the marks too. */
  extent: Box;
  alt: string;
}

export interface LabelOptions {
  /** For labels that have no `on_error` of their own. */
  onError: OnError;
  settings: WorkerSettings;
}

/** What to ask `typesetAll` for. */
export function wantedFor({ tex, pointers }: SingleLabel): Wanted {
  return { document: tex, pointer: pointers.tex };
}

/** A placement as a handle has it, on a canvas whose top left is at `origin`. */
export function placementOn(box: Placement, [x, y]: Point = [0, 0]): Placement {
  return { ...box, ...roundBox({ ...box, x: box.x - x, y: box.y - y }) };
}

/**
 * One laid label for each of `labels`, in order. `results` are those of `typesetAll` for them. Labels
 * avoid only those of the same call, so all that share a surface go in together.
 */
export async function layLabels(
  labels: SingleLabel[],
  results: (Typeset | Problem)[],
  surface: Surface,
  { onError }: LabelOptions,
): Promise<{ laid: LaidLabel[]; warnings: Diagnostic[] }> {
  const warnings: Diagnostic[] = [];
  const laid = labels.map((label, index): LaidLabel => {
    const [x, y] = surface.locate(label.position, label.space, label.pointers.position);
    const drawing = drawingOrFallback(results[index]!, wantedFor(label), { onError, warnings });
    const where = drawing ? place(drawing, [x, y], label) : { items: [], box: { x, y, width: 0, height: 0 } };
    return { ...where, extent: where.box, alt: drawing?.alt ?? "" };
  });
  return { laid, warnings };
}
