/** Writing SVG's values. */
import type { Matrix } from "../../../model/geometry.js";
import { round } from "../../../model/geometry.js";

/** The factors of a matrix multiply large coordinates, so they keep more digits than a length does. */
export function factor(value: number): number {
  return Math.abs(value) < 1e-12 ? 0 : Number(value.toPrecision(7));
}

export function transformValue([a, b, c, d, e, f]: Matrix): string {
  const shift = `${round(e, 4)} ${round(f, 4)}`;
  if (a === 1 && b === 0 && c === 0 && d === 1) return `translate(${shift})`;
  return `matrix(${[a, b, c, d].map(factor).join(" ")} ${shift})`;
}
