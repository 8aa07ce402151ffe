/** Path data for lines and areas, cut to what can be seen so that far points cost no precision. */
import { isOpaque } from "../../model/color.js";
import type { Color, Path, Stroke } from "../../model/drawing.js";
import { faded } from "../../model/figure/colors.js";
import type { LineStyle } from "../../model/figure/plots/common.js";
import type { Box, Point } from "../../model/geometry.js";
import { boxPath, round } from "../../model/geometry.js";

const DASHES = {
  solid: [],
  dash: [3, 3],
  dot: [1, 2],
  dashdot: [3, 3, 1, 3],
  dashdotdot: [3, 3, 1, 2, 1, 3],
};

export function strokeOf(paint: Color, width: number, style: LineStyle = "solid"): Stroke {
  const dash = (Array.isArray(style) ? style : DASHES[style]).map((length) => length * Math.max(width, 0.25));
  return { paint, width, ...(dash.length > 0 && { dash }) };
}

/** The outline of a plot's areas or markers. */
export function outlineStroke(plot: {
  strokecolor: Color;
  strokewidth: number;
  alpha: number;
  linestyle?: LineStyle;
}): Stroke {
  return strokeOf(faded(plot.strokecolor, plot.alpha), plot.strokewidth, plot.linestyle);
}

export function isClear(color: Color): boolean {
  return !isOpaque(color) && color.endsWith("00");
}

/** A path, or nothing if it would not show. */
export function painted(d: string, fill: Color | undefined, stroke?: Stroke): Path[] {
  const paints = {
    ...(fill !== undefined && !isClear(fill) && { fill }),
    ...(stroke && stroke.width > 0 && !isClear(stroke.paint) && { stroke }),
  };
  return d === "" || Object.keys(paints).length === 0 ? [] : [{ kind: "path", d, ...paints }];
}

export function filledBox(box: Box, fill: Color | undefined, stroke?: Stroke): Path[] {
  return painted(boxPath(box), fill, stroke);
}

export function through(points: readonly Point[]): string {
  return points.map(([x, y], index) => `${index === 0 ? "M" : "L"}${round(x)} ${round(y)}`).join("");
}

type Edge = [dimension: 0 | 1, at: number, inward: 1 | -1];

function edgesOf({ x, y, width, height }: Box): Edge[] {
  return [
    [0, x, 1],
    [0, x + width, -1],
    [1, y, 1],
    [1, y + height, -1],
  ];
}

export function holds({ x, y, width, height }: Box, across: number, down: number): boolean {
  return across >= x && across <= x + width && down >= y && down <= y + height;
}

/** Measured from the point inside, which is the more exact. */
function crossing(inside: Point, outside: Point, [dimension, at]: Edge): Point {
  const share = (at - inside[dimension]) / (outside[dimension] - inside[dimension]);
  const other = inside[1 - dimension]! + share * (outside[1 - dimension]! - inside[1 - dimension]!);
  return dimension === 0 ? [at, other] : [other, at];
}

function isInside(point: Point, [dimension, at, inward]: Edge): boolean {
  return (point[dimension] - at) * inward >= 0;
}

/** The part of a segment inside a box. An end that was not cut is the same object. */
export function clipSegment(from: Point, to: Point, box: Box): [Point, Point] | undefined {
  let [start, end] = [from, to];
  if (holds(box, ...from) && holds(box, ...to)) return [from, to];
  for (const edge of edgesOf(box)) {
    const [first, second] = [isInside(start, edge), isInside(end, edge)];
    if (!first && !second) return undefined;
    if (!first) start = crossing(end, start, edge);
    else if (!second) end = crossing(start, end, edge);
  }
  return [start, end];
}

/** A closed ring as path data, cut to a box. */
export function ringPath(ring: readonly Point[], box: Box): string {
  const cut = ring.every(([x, y]) => holds(box, x, y))
    ? ring
    : edgesOf(box).reduce(
        (points, edge) =>
          points.flatMap((point, index) => {
            const last = points.at(index - 1)!;
            if (!isInside(point, edge)) return isInside(last, edge) ? [crossing(last, point, edge)] : [];
            return isInside(last, edge) ? [point] : [crossing(point, last, edge), point];
          }),
        ring,
      );
  return cut.length < 3 ? "" : `${through(cut)}z`;
}

/** The stretches of consecutive indices below `count` that pass a test. */
export function stretches(count: number, test: (index: number) => boolean): [from: number, end: number][] {
  const found: [number, number][] = [];
  for (let index = 0; index < count; index++) {
    if (!test(index)) continue;
    const last = found.at(-1);
    if (last?.[1] === index) last[1]++;
    else found.push([index, index + 1]);
  }
  return found;
}
