/** Paths: from pdf.js's packed form, through transforms, to SVG path data. */
import type { Box, Matrix } from "../../../model/geometry.js";
import { boxFromEdges } from "../../../model/geometry.js";
import { numeral } from "./markup.js";

export interface Segment {
  command: "m" | "l" | "c" | "q" | "z";
  /** Absolute: x, y, x, y and so on. */
  points: number[];
}

export type Outline = Segment[];

/** By pdf.js's code for each. */
const COMMANDS = ["m", "l", "c", "q", "z"] as const;
const LENGTHS = [2, 2, 6, 4, 0];

/** Moves that lead nowhere are left out: TikZ writes many, and they would widen the bounds. */
export function unpack(packed: ArrayLike<number>): Outline {
  const outline: Outline = [];
  for (let at = 0; at < packed.length;) {
    const code = packed[at++]!;
    const points: number[] = [];
    while (points.length < LENGTHS[code]!) points.push(packed[at++]!);
    const command = COMMANDS[code]!;
    if (!points.every(Number.isFinite)) continue;
    if (command === "m" && outline.at(-1)?.command === "m") outline.pop();
    if (command === "m" || outline.length > 0) outline.push({ command, points });
  }
  if (outline.at(-1)?.command === "m") outline.pop();
  return outline;
}

/** A PDF rectangle, given by any two opposite corners. */
export function rectBox(corners: ArrayLike<number>): Box {
  const [a = 0, b = 0, c = 0, d = 0] = Array.from(corners);
  return boxFromEdges(Math.min(a, c), Math.min(b, d), Math.max(a, c), Math.max(b, d));
}

export function boxOutline({ x, y, width, height }: Box): Outline {
  return unpack([0, x, y, 1, x + width, y, 1, x + width, y + height, 1, x, y + height, 4]);
}

export function transformOutline(m: Matrix, outline: Outline): Outline {
  return outline.map(({ command, points }) => ({
    command,
    points: points.map((value, i) =>
      i % 2 ? m[1] * points[i - 1]! + m[3] * value + m[5] : m[0] * value + m[2] * points[i + 1]! + m[4],
    ),
  }));
}

/** Closes every subpath, as filling does. */
export function closed(outline: Outline): Outline {
  return outline.flatMap((segment, i) =>
    segment.command !== "z" && (outline[i + 1]?.command ?? "m") === "m"
      ? [segment, { command: "z", points: [] }]
      : [segment],
  );
}

/** The box round all points, control points too. */
export function outlineBounds(outline: Outline): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { points } of outline)
    for (let i = 0; i < points.length; i += 2) {
      left = Math.min(left, points[i]!);
      right = Math.max(right, points[i]!);
      top = Math.min(top, points[i + 1]!);
      bottom = Math.max(bottom, points[i + 1]!);
    }
  return left > right ? boxFromEdges(0, 0, 0, 0) : boxFromEdges(left, top, right, bottom);
}

/** Whether the outline, when filled, is one upright rectangle. */
export function isBox(outline: Outline): boolean {
  if (outline.length > 6) return false;
  const corners = outline.filter(({ command }) => command !== "z");
  if (corners.length < 4 || corners.slice(1).some(({ command }) => command !== "l")) return false;
  const same = (i: number, j: number, axis: number): boolean =>
    Math.abs(corners[i]!.points[axis]! - corners[j]!.points[axis]!) < 1e-4;
  if (corners.slice(4).some((_, i) => !same(0, i + 4, 0) || !same(0, i + 4, 1))) return false;
  return [0, 1].some((a) => same(0, 1, a) && same(1, 2, 1 - a) && same(2, 3, a) && same(3, 0, 1 - a));
}

/** Relative commands between rounded points, so that rounding errors do not add up. */
export function pathData(outline: Outline, decimals = 3): string {
  const unit = 10 ** decimals;
  let [text, last, current, start] = ["", "", [0, 0], [0, 0]];
  for (const { command, points } of outline) {
    const rounded = points.map((value) => Math.round(value * unit));
    let steps = rounded.map((value, i) => value - current[i % 2]!);
    let letter: string = command;
    if (command === "l" && steps[1] === 0) [letter, steps] = ["h", [steps[0]!]];
    else if (command === "l" && steps[0] === 0) [letter, steps] = ["v", [steps[1]!]];
    const repeats = letter === last && letter !== "m" && letter !== "z";
    if (!repeats) text += letter;
    steps.forEach((step, i) => {
      text += (step >= 0 && (i > 0 || repeats) ? " " : "") + numeral(step / unit, decimals);
    });
    last = letter;
    current = command === "z" ? start : rounded.slice(-2);
    if (command === "m") start = current;
  }
  return text;
}
