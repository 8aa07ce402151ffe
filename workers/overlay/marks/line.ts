/** The leader line or arrow from a label to a point. */
import type { Path } from "../../../model/drawing.js";
import { INK } from "../../../model/drawing.js";
import type { Box, Point } from "../../../model/geometry.js";
import { grow, invert, round, transformPoint } from "../../../model/geometry.js";
import { between, distanceOf, gapBetween, nearestOn } from "../points.js";
import type { Pose } from "../pose.js";
import { bodyOf, hasBox, lineEndOf, matrixOf } from "../pose.js";

/** A quadratic Bézier curve: its start, its control point and its end. */
type Curve = [Point, Point, Point];

/** Between a label without a box and its line, in pt. */
const GAP = 1.5;

/** In line widths. */
const DASHES = { solid: undefined, dash: [5, 4], dot: [0.01, 2.5] };

const spell = (...points: Point[]): string => points.map(([x, y]) => `${round(x)} ${round(y)}`).join(" ");

/** The point at `t` where `u` equals it; else the control point of the part from `t` to `u`. */
function blossom([start, control, end]: Curve, t: number, u = t): Point {
  return between(between(start, control, t), between(control, end, t), u);
}

/** The parameter between `inside` and `outside` at which the curve leaves a region. */
function leaving(curve: Curve, [inside, outside]: [number, number], holds: (at: Point) => boolean): number {
  for (let step = 0; step < 30; step++) {
    const middle = (inside + outside) / 2;
    if (holds(blossom(curve, middle))) inside = middle;
    else outside = middle;
  }
  return inside;
}

/** The nearest point of a box's long centre line: a line from there leaves a wide label by its near end. */
function nearestOnSpine(box: Box, point: Point): Point {
  return nearestOn(grow(box, -Math.min(box.width, box.height) / 2), point);
}

/** The curve from the label's edge to the end of its line; undefined where it has none, or covers it. */
export function courseOf(pose: Pose): Curve | undefined {
  const end = lineEndOf(pose);
  if (!end) return undefined;
  const { curvature, shrink, cornerradius } = pose.label;
  const matrix = matrixOf(pose);
  const inverse = invert(matrix);
  const body = bodyOf(pose);
  const radius = hasBox(pose.label) ? Math.min(cornerradius, body.width / 2, body.height / 2) : 0;
  const core = grow(body, -radius);
  const reach = hasBox(pose.label) ? radius + 1e-6 : GAP;
  const onLabel = (point: Point): boolean => gapBetween(core, transformPoint(inverse, point)) <= reach;
  if (onLabel(end)) return undefined;
  const start = transformPoint(matrix, nearestOnSpine(body, transformPoint(inverse, end)));
  const [x, y] = between(start, end, 0.5);
  // A quadratic curve reaches half as far out as its control point.
  const control: Point = [x + 2 * curvature * (end[1] - start[1]), y - 2 * curvature * (end[0] - start[0])];
  const curve: Curve = [start, control, end];
  const from = leaving(curve, [0, 1], onLabel);
  const to = leaving(curve, [1, from], (point) => distanceOf(point, end) < shrink);
  const part: Curve = [blossom(curve, from), blossom(curve, from, to), blossom(curve, to)];
  return distanceOf(part[0], part[2]) > 0.01 ? part : undefined;
}

/** Straight pieces that follow the course closely enough to keep labels off it. */
export function piecesOf(curve: Curve): [Point, Point][] {
  const bow = distanceOf(curve[1], between(curve[0], curve[2], 0.5));
  const count = Math.min(16, Math.ceil(Math.sqrt(bow / 2) + 1e-6));
  return Array.from({ length: count }, (_, index) => [
    blossom(curve, index / count),
    blossom(curve, (index + 1) / count),
  ]);
}

function arrowhead(tip: Point, neck: Point): string {
  const [dx, dy] = [tip[0] - neck[0], tip[1] - neck[1]];
  const barb = (side: number): Point => [tip[0] - 1.3 * dx + side * dy, tip[1] - 1.3 * dy - side * dx];
  return `M${spell(tip)}L${spell(barb(0.48), neck, barb(-0.48))}Z`;
}

/** The line along a course, and its head. */
export function lineItems(curve: Curve, { label }: Pose): Path[] {
  const { arrow, curvature, linecolor: paint = INK, linestyle, linewidth: width } = label;
  if (width === 0) return [];
  const tip = curve[2];
  const head = Math.min(3 + 3 * width, 0.7 * distanceOf(curve[0], tip));
  const to = arrow ? leaving(curve, [1, 0], (point) => distanceOf(point, tip) < head) : 1;
  const neck = blossom(curve, to);
  const dash = DASHES[linestyle]?.map((length) => length * width);
  const line: Path = {
    kind: "path",
    d: `M${spell(curve[0])}${curvature === 0 ? "L" : `Q${spell(blossom(curve, 0, to))} `}${spell(neck)}`,
    stroke: { paint, width, cap: "round", join: "round", miterLimit: 1, ...(dash && { dash }) },
  };
  return arrow ? [line, { kind: "path", d: arrowhead(tip, neck), fill: paint }] : [line];
}
