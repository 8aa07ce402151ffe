/** What the PDF and raster writers carry down through groups. */
import type { Color, Group } from "../../model/drawing.js";
import type { Matrix } from "../../model/geometry.js";
import { compose } from "../../model/geometry.js";

/** Where items are drawn: the map from their coordinates to the output's, and their ink. */
export interface Pen {
  matrix: Matrix;
  ink: Color;
}

export function penInside({ transform, ink }: Group, outer: Pen): Pen {
  return { matrix: transform ? compose(outer.matrix, transform) : outer.matrix, ink: ink ?? outer.ink };
}
