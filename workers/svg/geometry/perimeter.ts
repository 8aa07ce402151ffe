/** The length of a shape's outline, in its own units. */
import { curvesOf } from "../../export/curves.js";
import type { Element } from "../tree/dom.js";
import { shapeBounds } from "./bounds.js";

/** Chords to a curve, which then measures true to a thousandth. */
const STEPS = 32;

function outlineOf(shape: Element): string {
  const { name, attribs } = shape;
  if (name === "path") return attribs.d ?? "";
  if (name.startsWith("poly")) return `M${attribs.points}${name === "polygon" ? "z" : ""}`;
  const { width = 0, height = 0 } = shapeBounds(shape) ?? {};
  if (name === "line") return `M0 0L${width} ${height}`;
  if (name === "rect") return `M0 0H${width}V${height}H0z`;
  const half = `A${width / 2} ${height / 2} 0 0 0`;
  return `M0 0${half} ${width} 0${half} 0 0`;
}

function cubic(t: number, [a = 0, b = 0, c = 0, d = 0]: number[]): number {
  return (1 - t) ** 3 * a + 3 * (1 - t) * t * ((1 - t) * b + t * c) + t ** 3 * d;
}

/** A rectangle's corners count as square. */
export function perimeterOf(shape: Element): number {
  let [x, y, startX, startY, length] = [0, 0, 0, 0, 0];
  const lineTo = (toX: number, toY: number): void => {
    length += Math.hypot(toX - x, toY - y);
    [x, y] = [toX, toY];
  };
  for (const curve of curvesOf(outlineOf(shape))) {
    if (curve[0] === "Z") lineTo(startX, startY);
    else if (curve[0] === "C") {
      const xs = [x, curve[1], curve[3], curve[5]];
      const ys = [y, curve[2], curve[4], curve[6]];
      for (let step = 1; step <= STEPS; step++) lineTo(cubic(step / STEPS, xs), cubic(step / STEPS, ys));
    } else if (curve[0] === "L") lineTo(curve[1], curve[2]);
    else [startX, startY] = [x, y] = [curve[1], curve[2]];
  }
  return length;
}
