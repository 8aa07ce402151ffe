/** Puts a typeset label at a point. Pure geometry, shared by Overlay and Figure. */
import type { Alignment, SingleLabel } from "../../model/documents/placed-label.js";
import type { Drawing, Item } from "../../model/drawing.js";
import { canvasOf, group } from "../../model/drawing.js";
import { fractionOf } from "../../model/figure/sizes.js";
import type { Box, Matrix, Point } from "../../model/geometry.js";
import { compose, rotation, scaling, transformBox, translation } from "../../model/geometry.js";

export type Attitude = Pick<
  SingleLabel,
  "align" | "offset" | "rotation" | "scale" | "fontsize" | "color" | "visible"
>;

export interface Placed {
  /** Empty for a label that is not visible. */
  items: Item[];
  /** The upright box round the label's turned canvas. */
  box: Box;
}

/** What counts as the font size of a document that has none. */
const PICTURE_FONTSIZE = 12;

/** The point of the drawing that an alignment names. Fractions run rightwards and upwards. */
export function anchorOf({ width, height, depth }: Drawing, [across, up]: Alignment): Point {
  return [fractionOf(across) * width, up === "baseline" ? height - depth : (1 - fractionOf(up)) * height];
}

export function scaleOf(drawing: Drawing, { scale, fontsize }: Pick<Attitude, "scale" | "fontsize">): number {
  return fontsize === undefined ? scale : (scale * fontsize) / (drawing.fontsize ?? PICTURE_FONTSIZE);
}

/** From the drawing's coordinates to the canvas's, with its anchor on `at`. */
export function anchoredAt(drawing: Drawing, [x, y]: Point, label: Omit<Attitude, "visible">): Matrix {
  const [anchorX, anchorY] = anchorOf(drawing, label.align);
  return compose(
    translation(x + label.offset[0], y - label.offset[1]),
    rotation(label.rotation),
    scaling(scaleOf(drawing, label)),
    translation(-anchorX, -anchorY),
  );
}

export function place(drawing: Drawing, at: Point, label: Attitude): Placed {
  const transform = anchoredAt(drawing, at, label);
  const item = group(drawing.items, { transform, ...(label.color && { ink: label.color }) });
  return { items: label.visible ? [item] : [], box: transformBox(transform, canvasOf(drawing)) };
}
