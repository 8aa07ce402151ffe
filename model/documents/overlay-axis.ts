/** An Overlay's axis, which ties data to the base. */
import { Type } from "@sinclair/typebox";
import { checkRange } from "../figure/data.js";
import type { ScaleName } from "../scales.js";
import { SCALE_NAMES } from "../scales.js";
import { invalid } from "../schema/conform.js";
import type { Normal } from "../schema/fields.js";
import { described, fields, oneOf, optional, Pair, Positive, withDefault } from "../schema/fields.js";

const Calibration = fields({
  image: described(Pair, "Two places along the axis, such as ticks, in `image` units."),
  data: described(Pair, "The data at those two places."),
});

export const AxisSchema = fields({
  rect: optional(
    Type.Tuple([Type.Number(), Type.Number(), Positive, Positive]),
    "The plotting area: left, top, width and height in `image` units.",
  ),
  limits: optional(
    Type.Tuple([Type.Number(), Type.Number(), Type.Number(), Type.Number()]),
    "The data at its edges: x from, x to, y from, y to.",
  ),
  x: optional(Calibration, "With `y`, in place of `rect` and `limits`: two known points of the x axis."),
  y: optional(Calibration, "Two known points of the y axis."),
  xscale: withDefault(oneOf(SCALE_NAMES), "identity", "The scale of x."),
  yscale: withDefault(oneOf(SCALE_NAMES), "identity", "The scale of y."),
});

type GivenAxis = Normal<typeof AxisSchema>;

/** Known points are short for the rectangle between them. */
export type OverlayAxis = Required<Omit<GivenAxis, "x" | "y">>;

/** The start and length of a calibration in the image, and the data at its start and its end. */
function span(
  { image, data }: Normal<typeof Calibration>,
  scale: ScaleName,
  pointer: string,
): [start: number, length: number, first: number, last: number] {
  checkRange(image, "identity", (end) => `${pointer}/image/${end}`);
  checkRange(data, scale, (end) => `${pointer}/data/${end}`);
  const [from, to] = image;
  return from < to ? [from, to - from, data[0], data[1]] : [to, from - to, data[1], data[0]];
}

export function normaliseAxis(axis: GivenAxis, pointer: string): OverlayAxis {
  const { rect, limits, x, y, xscale, yscale } = axis;
  if (rect && limits && !x && !y) {
    checkRange(limits.slice(0, 2), xscale, (end) => `${pointer}/limits/${end}`);
    checkRange(limits.slice(2), yscale, (end) => `${pointer}/limits/${2 + end}`);
    return { rect, limits, xscale, yscale };
  }
  if (!x || !y || rect || limits) {
    const hint = 'Two known points of an axis are written as "x": {"image": [80, 580], "data": [0, 10]}.';
    const [first, second] =
      rect || limits || !(x || y) ? (["rect", "limits"] as const) : (["x", "y"] as const);
    const absent = [first, second].find((field) => !axis[field]);
    if (absent) throw invalid(`${pointer}/${absent}`, "is required: give rect and limits, or x and y.", hint);
    throw invalid(`${pointer}/${x ? "x" : "y"}`, "cannot be given with rect and limits.", hint);
  }
  const [left, width, xFrom, xTo] = span(x, xscale, `${pointer}/x`);
  const [top, height, yTo, yFrom] = span(y, yscale, `${pointer}/y`);
  return { rect: [left, top, width, height], limits: [xFrom, xTo, yFrom, yTo], xscale, yscale };
}
