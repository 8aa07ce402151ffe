/** The symbols that stand for plots in a legend. */
import type { Color, Item, Stroke } from "../../../model/drawing.js";
import type { Box } from "../../../model/geometry.js";
import type { Marks } from "../markers.js";
import { stampsOf } from "../markers.js";
import { filledBox, painted, through } from "../shapes.js";

export function lineSwatch({ x, y, width, height }: Box, stroke: Stroke): Item[] {
  const d = through([0, width].map((across) => [x + across, y + height / 2]));
  return painted(d, undefined, stroke);
}

export function patchSwatch(box: Box, fill: Color, stroke?: Stroke): Item[] {
  return filledBox({ ...box, y: box.y + 0.2 * box.height, height: 0.6 * box.height }, fill, stroke);
}

export function markerSwatch(box: Box, look: Omit<Marks, "x" | "y"> & { size: number }): Item[] {
  const at = { x: Float64Array.of(box.x + box.width / 2), y: Float64Array.of(box.y + box.height / 2) };
  const size = Math.min(look.size, box.width, box.height);
  return stampsOf({ ...look, ...at, size, paints: { one: look.paints.one } }, box);
}
