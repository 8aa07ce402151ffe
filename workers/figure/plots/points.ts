/** Reading a plot's points. */
import type { Dimension } from "../../../model/figure/blocks/axis.js";
import type { Data } from "../../../model/figure/data.js";
import type { WithPoints } from "../../../model/figure/plots/common.js";
import type { Point } from "../../../model/geometry.js";
import type { PlotStage, Plotted } from "../stage.js";
import type { View } from "../view.js";
import { extentOf, positionsOf } from "../view.js";

export type Positions = Record<Dimension, Float64Array>;

/** The values of a plot's points, with where each stands in the request. */
export function dataOf(
  { x, y, positions }: WithPoints,
  pointer: string,
  field = "positions",
): Record<Dimension, Data> & { place(dimension: Dimension, index: number): string } {
  return {
    x: positions?.map((point) => point[0]) ?? x ?? y!.map((_, index) => index + 1),
    y: positions?.map((point) => point[1]) ?? y!,
    place: (dimension, index) =>
      positions
        ? `${pointer}/${field}/${index}/${Number(dimension === "y")}`
        : `${pointer}/${dimension}/${index}`,
  };
}

/** `field` is the name of `positions` in the request. A point with one null is a gap in both dimensions. */
export function pointsOf(plot: WithPoints, { pointer, scales }: PlotStage, field?: string): Positions {
  const data = dataOf(plot, pointer, field);
  const [x, y] = (["x", "y"] as const).map((dimension) =>
    positionsOf(data[dimension], scales[dimension], (index) => data.place(dimension, index)),
  ) as [Float64Array, Float64Array];
  for (let index = 0; index < x.length; index++)
    if (Number.isNaN(x[index]! + y[index]!)) x[index] = y[index] = NaN;
  return { x, y };
}

export function extentsOf({ x, y }: Positions): Plotted["extent"] {
  return { x: extentOf(x), y: extentOf(y) };
}

export function onPage({ x, y }: Positions, view: View): Positions {
  return { x: x.map(view.x), y: y.map(view.y) };
}

/** For plots that may lie on their side: they stand along `base`, and grow along `rise`. */
export interface Orientation {
  base: Dimension;
  rise: Dimension;
  extent(along: ArrayLike<number>[], up: ArrayLike<number>[]): Plotted["extent"];
  point(view: View, along: number, up: number): Point;
}

export function orientationOf(rise: Dimension): Orientation {
  const upright = rise === "y";
  return {
    base: upright ? "x" : "y",
    rise,
    extent: (along, up) => ({
      x: extentOf(...(upright ? along : up)),
      y: extentOf(...(upright ? up : along)),
    }),
    point: (view, along, up) => (upright ? [view.x(along), view.y(up)] : [view.x(up), view.y(along)]),
  };
}
