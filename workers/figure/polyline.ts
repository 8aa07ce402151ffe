/** Lines through many points. */
import { isOpaque } from "../../model/color.js";
import type { Path, Stroke } from "../../model/drawing.js";
import type { Box, Point } from "../../model/geometry.js";
import { grow } from "../../model/geometry.js";
import { clipSegment, painted, through } from "./shapes.js";
import type { View } from "./view.js";

/** Lines with more points than this are thinned and cut into pieces. */
const LONG = 2000;

/** Within a column this narrow, in pt, only the first, last, highest and lowest points can show. */
const COLUMN = 0.05;

export function thinned(points: Point[]): Point[] {
  if (points.length <= LONG) return points;
  const kept: Point[] = [];
  for (let first = 0, end = 0; first < points.length; first = end) {
    let [top, bottom] = [first, first];
    for (; end < points.length && Math.abs(points[end]![0] - points[first]![0]) < COLUMN; end++) {
      if (points[end]![1] < points[top]![1]) top = end;
      if (points[end]![1] > points[bottom]![1]) bottom = end;
    }
    for (const index of new Set([first, Math.min(top, bottom), Math.max(top, bottom), end - 1]))
      kept.push(points[index]!);
  }
  return kept;
}

/** The part of the page in which a stroke can reach the view. */
export function surroundings({ box }: View, strokeWidth: number): Box {
  return grow(box, 10 + 4 * strokeWidth);
}

/** The unbroken runs of a line on the page, within `area`. */
export function runsOf(x: ArrayLike<number>, y: ArrayLike<number>, view: View, area: Box): Point[][] {
  const runs: Point[][] = [];
  let last: Point | undefined;
  for (let index = 0; index < x.length; index++) {
    const point: Point = [view.x(x[index]!), view.y(y[index]!)];
    const gap = Number.isNaN(point[0] + point[1]);
    const seen = last && !gap ? clipSegment(last, point, area) : undefined;
    if (seen && runs.at(-1)?.at(-1) === seen[0]) runs.at(-1)!.push(seen[1]);
    else if (seen) runs.push(seen);
    last = gap ? undefined : point;
  }
  return runs.map(thinned);
}

/** Renderers slow down badly on one long path that crosses itself, so an opaque one is drawn in pieces. */
export function strokeRuns(runs: Point[][], stroke: Stroke): Path[] {
  const whole = stroke.dash || !isOpaque(stroke.paint) || runs.every((run) => run.length <= LONG);
  if (whole) return painted(runs.map(through).join(""), undefined, stroke);
  const piece = 200;
  return runs.flatMap((run) =>
    Array.from({ length: Math.ceil((run.length - 1) / piece) }, (_, index) =>
      painted(through(run.slice(index * piece, (index + 1) * piece + 2)), undefined, stroke),
    ).flat(),
  );
}
