/** A label that is being placed by hand. */
import type { PlacedLabel } from "../../client/index.js";
import { BLACK } from "../colors.js";

export interface Note {
  tex: string;
  /** Of its centre, from 0 to 1 from the figure's bottom left, so that it holds if the figure is exported larger. */
  x: number;
  y: number;
  /** Counter-clockwise. */
  degrees: number;
  fontsize: number;
  color: string;
}

export function rounded(value: number, digits = 4): number {
  return Number(value.toFixed(digits));
}

/** The same angle, from -180 (left out) to 180. */
export function principal(degrees: number): number {
  return rounded(180 - ((((180 - degrees) % 360) + 360) % 360), 1);
}

export function placedLabel({ tex, x, y, degrees, fontsize, color }: Note): PlacedLabel {
  return {
    tex,
    position: [x, y],
    space: "relative",
    ...(degrees !== 0 && { rotation: `${degrees}deg` }),
    ...(fontsize !== 12 && { fontsize }),
    ...(color !== BLACK && { color }),
  };
}
