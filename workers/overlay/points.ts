/** Arithmetic on points, for labels, their lines and the edges of graphs. */
import type { Box, Point } from "../../model/geometry.js";

/** The point a share of the way from one to another. */
export function between(from: Point, to: Point, share: number): Point {
  return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
}

export function distanceOf(from: Point, to: Point): number {
  return Math.hypot(to[0] - from[0], to[1] - from[1]);
}

/** The box without area at a point. */
export function pointBox([x, y]: Point): Box {
  return { x, y, width: 0, height: 0 };
}

/** The point of a box that is nearest: the point itself, if it is inside. */
export function nearestOn({ x, y, width, height }: Box, point: Point): Point {
  return [Math.min(Math.max(point[0], x), x + width), Math.min(Math.max(point[1], y), y + height)];
}

export function gapBetween(box: Box, point: Point): number {
  const [x, y] = nearestOn(box, point);
  return Math.sqrt((x - point[0]) ** 2 + (y - point[1]) ** 2);
}
