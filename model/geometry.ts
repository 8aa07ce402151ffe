/** An affine map in SVG's order: x' = a x + c y + e, y' = b x + d y + f. */
export type Matrix = readonly [a: number, b: number, c: number, d: number, e: number, f: number];

export type Point = readonly [x: number, y: number];

export interface Size {
  width: number;
  height: number;
}

/** A rectangle from its top left corner; y runs down. */
export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export const IDENTITY: Matrix = [1, 0, 0, 1, 0, 0];

export const PT_PER_PX = 0.75;
/** PDF points in one of TeX's points. */
export const PT_PER_TEX_PT = 72 / 72.27;

export function translation(x: number, y: number): Matrix {
  return [1, 0, 0, 1, x, y];
}

export function scaling(x: number, y: number = x): Matrix {
  return [x, 0, 0, y, 0, 0];
}

/** Turns counter-clockwise as seen on the page, where y runs down. */
export function rotation(radians: number): Matrix {
  const cos = Math.cos(radians);
  const sin = Math.sin(radians);
  return [cos, -sin, sin, cos, 0, 0];
}

/** The product as SVG reads a transform list: the last matrix acts first. */
export function compose(...matrices: Matrix[]): Matrix {
  return matrices.reduce(
    (m, n) => [
      m[0] * n[0] + m[2] * n[1],
      m[1] * n[0] + m[3] * n[1],
      m[0] * n[2] + m[2] * n[3],
      m[1] * n[2] + m[3] * n[3],
      m[0] * n[4] + m[2] * n[5] + m[4],
      m[1] * n[4] + m[3] * n[5] + m[5],
    ],
    IDENTITY,
  );
}

export function invert([a, b, c, d, e, f]: Matrix): Matrix {
  const det = a * d - b * c;
  return [d / det, -b / det, -c / det, a / det, (c * f - d * e) / det, (b * e - a * f) / det];
}

/** How much a matrix enlarges lengths, on average over directions. */
export function meanScale([a, b, c, d]: Matrix): number {
  return Math.sqrt(Math.abs(a * d - b * c));
}

export function transformPoint(m: Matrix, [x, y]: Point): Point {
  return [m[0] * x + m[2] * y + m[4], m[1] * x + m[3] * y + m[5]];
}

export function boxFromEdges(left: number, top: number, right: number, bottom: number): Box {
  return { x: left, y: top, width: right - left, height: bottom - top };
}

/** The upright box round a transformed box. */
export function transformBox(m: Matrix, { x, y, width, height }: Box): Box {
  const [left, top] = transformPoint(m, [x, y]);
  const [ax, ay, bx, by] = [m[0] * width, m[1] * width, m[2] * height, m[3] * height];
  return {
    x: left + Math.min(0, ax) + Math.min(0, bx),
    y: top + Math.min(0, ay) + Math.min(0, by),
    width: Math.abs(ax) + Math.abs(bx),
    height: Math.abs(ay) + Math.abs(by),
  };
}

export function union(a: Box, b: Box | undefined): Box {
  if (!b) return a;
  return boxFromEdges(
    Math.min(a.x, b.x),
    Math.min(a.y, b.y),
    Math.max(a.x + a.width, b.x + b.width),
    Math.max(a.y + a.height, b.y + b.height),
  );
}

/** The box round all the boxes that there are. */
export function unionOf(boxes: Iterable<Box | undefined>): Box | undefined {
  let all: Box | undefined;
  for (const box of boxes) all = box ? union(box, all) : all;
  return all;
}

/** The part that two boxes share, if it has an area. */
export function intersection(a: Box, b: Box): Box | undefined {
  const box = boxFromEdges(
    Math.max(a.x, b.x),
    Math.max(a.y, b.y),
    Math.min(a.x + a.width, b.x + b.width),
    Math.min(a.y + a.height, b.y + b.height),
  );
  return box.width > 0 && box.height > 0 ? box : undefined;
}

export function grow({ x, y, width, height }: Box, by: number): Box {
  return { x: x - by, y: y - by, width: width + 2 * by, height: height + 2 * by };
}

export function contains(outer: Box, inner: Box, tolerance = 1e-6): boolean {
  return (
    inner.x >= outer.x - tolerance &&
    inner.y >= outer.y - tolerance &&
    inner.x + inner.width <= outer.x + outer.width + tolerance &&
    inner.y + inner.height <= outer.y + outer.height + tolerance
  );
}

/** Rounds for output. Three decimals of a point are far below anything a device shows. */
export function round(value: number, decimals = 3): number {
  const factor = 10 ** decimals;
  return Math.round(value * factor) / factor + 0;
}

/** In pt: about TeX's smallest unit, below which an excess is only noise. */
export const NOISE = 2e-5;

/** Rounds upwards, but for noise. */
export function roundUp(value: number, decimals = 3): number {
  const factor = 10 ** decimals;
  return Math.ceil((value - NOISE) * factor) / factor + 0;
}

export function roundBox({ x, y, width, height }: Box): Box {
  return { x: round(x), y: round(y), width: round(width), height: round(height) };
}

/** A box as SVG path data. */
export function boxPath({ x, y, width, height }: Box): string {
  return `M${round(x, 4)} ${round(y, 4)}h${round(width, 4)}v${round(height, 4)}h${round(-width, 4)}z`;
}
