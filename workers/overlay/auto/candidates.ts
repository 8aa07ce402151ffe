/** The places that a label is tried at: rings round its point, nearest first. */
import type { Box, Point } from "../../../model/geometry.js";

/** From the point to the label's edge, in the label's units. */
const GAPS = [2, 3.5, 5, 7, 10, 14, 19, 25, 32, 40, 50, 62, 76, 92, 112, 136, 165, 200, 245, 300];

/** Right, left, above and below, then the corners, as directions with y down. */
const SIDES: Point[] = [
  [1, 0],
  [-1, 0],
  [0, -1],
  [0, 1],
  [1, -1],
  [-1, -1],
  [1, 1],
  [-1, 1],
];

/** Those in between: sliding along each side, then round each corner. */
const SLIDES: Point[] = [
  [1, -0.5],
  [1, 0.5],
  [-1, -0.5],
  [-1, 0.5],
  [0.5, -1],
  [-0.5, -1],
  [0.5, 1],
  [-0.5, 1],
];

/** The places on a far ring lie about this far apart, in the label's units. */
const SPACING = 7;
const MOST_STEPS_A_CORNER = 12;

/** A place as two shifts of the label's centre: in half sizes of the label, and in gaps. */
export interface Bearing {
  shift: Point;
  direction: Point;
}

function bearingsAt(gap: number): Bearing[] {
  const bearings = [...SIDES, ...SLIDES].map((shift): Bearing => {
    const [x, y] = [Math.trunc(shift[0]), Math.trunc(shift[1])];
    return { shift, direction: [x / Math.hypot(x, y), y / Math.hypot(x, y)] };
  });
  const steps = Math.min(MOST_STEPS_A_CORNER, Math.round((gap * Math.PI) / 2 / SPACING));
  for (let step = 1; step < steps; step++) {
    if (2 * step === steps) continue;
    const angle = (step / steps) * (Math.PI / 2);
    for (const shift of SIDES.slice(4)) {
      bearings.push({ shift, direction: [shift[0] * Math.cos(angle), shift[1] * Math.sin(angle)] });
    }
  }
  return bearings;
}

/** For each gap, its bearings from the most to the least usual. */
export const RINGS: { gap: number; bearings: Bearing[] }[] = GAPS.map((gap) => ({
  gap,
  bearings: bearingsAt(gap),
}));

export function boxAt(
  [x, y]: Point,
  { width, height }: Box,
  { shift, direction }: Bearing,
  gap: number,
): Box {
  return {
    x: x + ((shift[0] - 1) * width) / 2 + direction[0] * gap,
    y: y + ((shift[1] - 1) * height) / 2 + direction[1] * gap,
    width,
    height,
  };
}

/** Slides a box into the bounds; one that is too large is centred on them. */
export function keptIn(bounds: Box, { x, y, width, height }: Box): Box {
  const slide = (at: number, from: number, spare: number): number =>
    spare < 0 ? from + spare / 2 : Math.min(Math.max(at, from), from + spare);
  return {
    x: slide(x, bounds.x, bounds.width - width),
    y: slide(y, bounds.y, bounds.height - height),
    width,
    height,
  };
}
