/** From data to the page. Plots work with positions: values that have been through their axis's scale. */
import type { Dimension } from "../../model/figure/blocks/axis.js";
import type { Box } from "../../model/geometry.js";
import { Problem } from "../../model/problem.js";
import type { ScaleName } from "../../model/scales.js";
import { SCALES } from "../../model/scales.js";
import { outsideScale } from "../overlay/spaces.js";
import type { Limits } from "./ticks.js";

/** Beyond this, the distance between two values could overflow. */
const LARGEST = 1e300;

export function positionOf(value: number | null, scale: ScaleName, pointer: () => string): number {
  if (value === null || Number.isNaN(value)) return NaN;
  const position = SCALES[scale].forward(value);
  if (Math.abs(position) <= LARGEST) return position;
  if (scale !== "identity") throw outsideScale(value, scale, pointer());
  throw new Problem("invalid_document", `The value ${value} is too large to plot.`, {
    pointer: pointer(),
    hint: `Use a unit in which values stay below ${LARGEST}.`,
  });
}

/** The positions of an array in the request; NaN for a gap. `pointer` is the array's, or gives each value's. */
export function positionsOf(
  values: readonly (number | null)[],
  scale: ScaleName,
  pointer: string | ((index: number) => string),
): Float64Array {
  const positions = new Float64Array(values.length);
  let index = 0;
  const place = (): string => (typeof pointer === "string" ? `${pointer}/${index}` : pointer(index));
  for (; index < values.length; index++) positions[index] = positionOf(values[index]!, scale, place);
  return positions;
}

/** The least and the greatest, gaps aside; undefined if there are none. */
export function extentOf(...lists: (ArrayLike<number> | undefined)[]): Limits | undefined {
  let [low, high] = [Infinity, -Infinity];
  for (const list of lists) {
    for (let index = 0; list && index < list.length; index++) {
      const value = list[index]!;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return low <= high ? [low, high] : undefined;
}

/** An axis's plotting area, and the pt of a position in it. */
export interface View extends Record<Dimension, (position: number) => number> {
  box: Box;
}

/** Far outside any page, and small enough to calculate with. */
const FAR = 1e300;

/** Maps `from` and `to` on to the two ends of a stretch of the page. */
export function mapping([from, to]: Limits, start: number, length: number): (position: number) => number {
  return (position) => start + Math.max(-FAR, Math.min(FAR, ((position - from) / (to - from)) * length));
}
