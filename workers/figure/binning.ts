/** Counting values in bins and points in hexagons. Pure. */
import { bisectRight, range } from "d3-array";
import type { Limits } from "./ticks.js";

/** Equal bins over an extent. A single value gets a unit of room. */
export function evenEdges([low, high]: Limits, bins: number): number[] {
  const half = high - low > 1e-13 * bins * Math.abs(high) ? 0 : Math.max(0.5, 1e-6 * Math.abs(high));
  const [from, to] = [low - half, high + half];
  return range(bins + 1).map((index) => (index === bins ? to : from + ((to - from) * index) / bins));
}

/** A bin holds its lower edge, and the last its upper edge too. `outside` counts values in none. */
export function histogram(
  values: ArrayLike<number>,
  edges: number[],
  weights?: number[],
): { counts: number[]; outside: number } {
  const counts = Array<number>(edges.length - 1).fill(0);
  let outside = 0;
  for (let index = 0; index < values.length; index++) {
    const value = values[index]!;
    if (value < edges[0]! || value > edges.at(-1)!) outside++;
    else if (!Number.isNaN(value))
      counts[Math.min(bisectRight(edges, value), counts.length) - 1]! += weights?.[index] ?? 1;
  }
  return { counts, outside };
}

/** Centres lie at `start + index * step`, where a column's and a row's index are both even or both odd. */
export interface Lattice {
  start: number;
  step: number;
  count: number;
}

/** Makie's lattice along one dimension: `bins` centres from end to end, or enough at a given step. */
export function latticeOf(extent: Limits, bins: number, step?: number): Lattice {
  if (step === undefined) {
    const [start, end] = evenEdges(extent, 1) as Limits;
    return { start, step: (end - start) / (bins - 1), count: bins };
  }
  const [low, high] = extent;
  const steps = Math.ceil((high - low) / step);
  return { start: low - (steps * step - (high - low)) / 2, step, count: steps + 1 };
}

export interface Hexagon {
  x: number;
  y: number;
  count: number;
}

/** The cells that hold points, and with `empty` all others of the lattice too. */
export function hexagons(
  points: { x: ArrayLike<number>; y: ArrayLike<number>; weights?: number[] | undefined },
  [columns, rows]: [Lattice, Lattice],
  empty = false,
): Hexagon[] {
  const stride = columns.count + 2;
  const counts = new Map<number, number>();
  for (let row = 0; empty && row < rows.count; row++) {
    for (let column = row % 2; column < columns.count; column += 2) counts.set(row * stride + column, 0);
  }
  for (let index = 0; index < points.x.length; index++) {
    const u = Math.max(0, (points.x[index]! - columns.start) / columns.step);
    const v = Math.max(0, (points.y[index]! - rows.start) / rows.step);
    if (Number.isNaN(u + v)) continue;
    const evenU = 2 * Math.round(u / 2);
    const evenV = 2 * Math.round(v / 2);
    const oddU = 2 * Math.floor(u / 2) + 1;
    const oddV = 2 * Math.floor(v / 2) + 1;
    // In regular hexagons, rows are the root of three times as far apart as columns.
    const even = (u - evenU) ** 2 + 3 * (v - evenV) ** 2 <= (u - oddU) ** 2 + 3 * (v - oddV) ** 2;
    const key = even ? evenV * stride + evenU : oddV * stride + oddU;
    counts.set(key, (counts.get(key) ?? 0) + (points.weights?.[index] ?? 1));
  }
  return [...counts]
    .sort(([a], [b]) => a - b)
    .map(([key, count]) => ({
      x: columns.start + (key % stride) * columns.step,
      y: rows.start + Math.floor(key / stride) * rows.step,
      count,
    }));
}
