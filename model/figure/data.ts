/** The arrays that plots take, and their checks. */
import { Type } from "@sinclair/typebox";
import type { Scale, ScaleName } from "../scales.js";
import { SCALES } from "../scales.js";
import { invalid } from "../schema/conform.js";

export const Datum = Type.Union([Type.Number(), Type.Null()]);
export const Data = Type.Array(Datum);
export type Data = (number | null)[];

/** What a field that has one value, or one for each thing, gives the thing at `index`. */
export function valueAt<T>(values: T | T[], index: number): T {
  return Array.isArray(values) ? values[index]! : values;
}

/** How many things there are, and what a message calls them. */
export type Counted = [count: number, noun: string];

/** Refuses an array that has not one value for each of `count` things. A single value serves all. */
export function checkEach(value: unknown, [count, noun]: Counted, pointer: string): void {
  if (!Array.isArray(value) || value.length === count) return;
  const fault = `has ${value.length} value${value.length === 1 ? "" : "s"} for ${count} ${noun}.`;
  throw invalid(pointer, fault, "Make the arrays equally long.");
}

/** `checkEach` for several fields of a plot. */
export function checkAll<P>(plot: P, names: (keyof P & string)[], of: Counted, pointer: string): void {
  for (const name of names) checkEach(plot[name], of, `${pointer}/${name}`);
}

/** Checks that two ends span a scale. Null is an automatic end. */
export function checkRange(ends: Data, name: ScaleName, pointerOf: (end: number) => string): void {
  const scale: Scale = SCALES[name];
  const [from, to] = ends.map((end, index) => {
    if (end === null) return NaN;
    if (Number.isFinite(scale.forward(end))) return scale.forward(end);
    throw invalid(pointerOf(index), `must be ${scale.domain} on a ${name} scale, not ${end}.`);
  });
  if (from === to) throw invalid(pointerOf(1), "must differ from the value before it.");
}

/** Refuses values that do not rise, or with `eitherWay` that neither rise nor fall, all the way. */
export function checkOrder(values: number[], pointer: string, eitherWay = false): void {
  const way = eitherWay && values[1]! < values[0]! ? -1 : 1;
  const odd = values.findIndex((value, index) => index > 0 && (value - values[index - 1]!) * way <= 0);
  if (odd >= 0)
    throw invalid(`${pointer}/${odd}`, `must be ${way > 0 ? "more" : "less"} than the value before it.`);
}

/** The length of a matrix's inner arrays, which must all be the same. */
export function innerLength(matrix: unknown[][], pointer: string): number {
  const length = matrix[0]?.length ?? 0;
  matrix.forEach((inner, index) => checkEach(inner, [length, "in the first array"], `${pointer}/${index}`));
  return length;
}

export const Index = Type.Integer({ minimum: 0 });

/** Lists of indices, counted from 1 as in Makie. Lists that hold a 0 can only be counted from 0. */
export function normaliseIndices<L extends number[]>(
  lists: L[],
  [count, noun]: Counted,
  pointer: string,
): L[] {
  const first = lists.some((list) => list.includes(0)) ? 0 : 1;
  lists.forEach((list, row) => {
    const column = list.findIndex((index) => index - first >= count);
    if (column < 0) return;
    const fault = `is ${list[column]}, but there are ${count} ${noun}, counted from ${first}.`;
    throw invalid(`${pointer}/${row}/${column}`, fault);
  });
  return first === 1 ? lists : lists.map((list) => list.map((index) => index + 1) as L);
}
