/** The edges of a graph as cubic curves on the page. Pure. */
import { greatest, range } from "d3-array";
import type { Point } from "../../../model/geometry.js";
import { round } from "../../../model/geometry.js";
import { between, distanceOf } from "../../overlay/points.js";

export type Curve = [Point, Point, Point, Point];

export function toward([x, y]: Point, angle: number, distance: number): Point {
  return [x + distance * Math.cos(angle), y + distance * Math.sin(angle)];
}

export function angleOf(from: Point, to: Point): number {
  return Math.atan2(to[1] - from[1], to[0] - from[0]);
}

/** The curve's blossom: a point on it where all three agree, and a control point of a part otherwise. */
function blossom(curve: Curve, ...shares: [number, number, number]): Point {
  return shares.reduce<Point[]>(
    (points, share) => points.slice(1).map((point, index) => between(points[index]!, point, share)),
    curve,
  )[0]!;
}

export function pointAt(curve: Curve, share: number): Point {
  return blossom(curve, share, share, share);
}

export function headingAt(curve: Curve, share: number): number {
  return angleOf(blossom(curve, share, share, 0), blossom(curve, share, share, 1));
}

export function partOf(curve: Curve, from: number, to: number): Curve {
  return [
    pointAt(curve, from),
    blossom(curve, from, from, to),
    blossom(curve, from, to, to),
    pointAt(curve, to),
  ];
}

export function curvePath(curve: Curve): string {
  const [start, ...rest] = curve.map(([x, y]) => `${round(x)} ${round(y)}`);
  return `M${start}C${rest.join(" ")}`;
}

/** An edge whose middle lies `bow` pt to the left of the straight way. */
export function bowed(from: Point, to: Point, bow: number): Curve {
  const control = (share: number): Point =>
    toward(between(from, to, share), angleOf(from, to) - Math.PI / 2, (4 * bow) / 3);
  return [from, control(1 / 3), control(2 / 3), to];
}

/** A clockwise loop that reaches `reach` pt from its node's centre. */
export function loop(at: Point, direction: number, reach: number): Curve {
  const half = Math.PI / 5;
  const arm = reach / (0.75 * Math.cos(half));
  return [at, toward(at, direction - half, arm), toward(at, direction + half, arm), at];
}

/** The share of the way at which a curve is `radius` from one of its ends; half way at most. */
export function leaving(curve: Curve, end: 0 | 1, radius: number): number {
  let [near, far]: [number, number] = [end, 0.5];
  for (let step = 0; step < 16; step++) {
    const middle = (near + far) / 2;
    if (distanceOf(pointAt(curve, middle), curve[3 * end]!) < radius) near = middle;
    else far = middle;
  }
  return near;
}

/** The middle of the widest gap between some directions; up and to the right if there are none. */
export function freest(directions: number[]): number {
  const sorted = directions
    .map((angle) => Math.atan2(Math.sin(angle), Math.cos(angle)))
    .sort((a, b) => a - b);
  const gapAfter = (at: number): number => (sorted[at + 1] ?? sorted[0]! + 2 * Math.PI) - sorted[at]!;
  const widest = greatest(range(sorted.length), gapAfter);
  return widest === undefined ? -Math.PI / 4 : sorted[widest]! + gapAfter(widest) / 2;
}

/** The page's counter-clockwise angle for text that runs along a heading and is never upside down. */
export function upright(heading: number): number {
  return -Math.atan(Math.tan(heading + 1e-9));
}
