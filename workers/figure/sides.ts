/** The four sides of a box. Pure. */
import type { Sides } from "../../model/figure/sizes.js";
import type { Box, Point } from "../../model/geometry.js";

export type Side = "left" | "right" | "bottom" | "top";

/** Where each side is in `Sides`. */
export const SIDE_INDEX = { left: 0, right: 1, bottom: 2, top: 3 } as const;
export const OPPOSITE = { left: "right", right: "left", bottom: "top", top: "bottom" } as const;

/** Whether a side is horizontal. */
export function isLevel(side: Side): boolean {
  return side === "bottom" || side === "top";
}

/** The point `distance` outside a side, a share of the way along it from the left or the bottom. */
export function pointOn({ x, y, width, height }: Box, side: Side, share: number, distance = 0): Point {
  if (isLevel(side)) return [x + share * width, side === "top" ? y - distance : y + height + distance];
  return [side === "left" ? x - distance : x + width + distance, y + (1 - share) * height];
}

/** How far `outer` reaches beyond each side of `inner`. */
export function overhang(outer: Box, inner: Box): Sides {
  return [
    inner.x - outer.x,
    outer.x + outer.width - inner.x - inner.width,
    outer.y + outer.height - inner.y - inner.height,
    inner.y - outer.y,
  ];
}
