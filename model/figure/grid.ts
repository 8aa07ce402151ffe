/** The rows and columns of a Figure or a GridLayout. */
import { Type } from "@sinclair/typebox";
import { invalid } from "../schema/conform.js";
import type { fields, Normal } from "../schema/fields.js";
import { oneOrEach, withDefault } from "../schema/fields.js";
import type { BLOCK_FIELDS, Span, TrackSize } from "./sizes.js";
import { Length, normaliseSize, Size } from "./sizes.js";

const Sizes = Type.Array(Type.Union([Size, Type.Null()]));

export const GRID_FIELDS = {
  rowsizes: withDefault(Sizes, [], "The height of each row; automatic where none is given."),
  colsizes: withDefault(Sizes, [], "The width of each column; automatic where none is given."),
  rowgap: withDefault(oneOrEach(Length), 18, "The gap between rows, or each gap."),
  colgap: withDefault(oneOrEach(Length), 18, "The gap between columns, or each gap."),
};

export interface Tracks {
  rowsizes: TrackSize[];
  colsizes: TrackSize[];
  /** One fewer than the sizes. */
  rowgap: number[];
  colgap: number[];
}

type GivenTracks = Normal<ReturnType<typeof fields<typeof GRID_FIELDS>>>;
type GivenAt = Normal<typeof BLOCK_FIELDS.at>;

/** Spells out every track of a grid, and the cells of each of its blocks. */
export function normaliseGrid(
  grid: GivenTracks,
  places: GivenAt[],
  pointer: string,
): { tracks: Tracks; cells: [Span, Span][] } {
  const counts = [0, 1].map((dimension) =>
    places.reduce(
      (most, place) => Math.max(most, ...[place[dimension]].flat().map((n) => Number(n) || 1)),
      1,
    ),
  );
  const cells = places.map((place, index) =>
    place.map((given, dimension): Span => {
      if (given === ":") return [1, counts[dimension]!];
      if (typeof given === "number") return [given, given];
      if (given[0] <= given[1]) return given;
      throw invalid(`${pointer}/blocks/${index}/at/${dimension}`, "ends before it starts.");
    }),
  ) as [Span, Span][];

  function along(name: "row" | "col", count: number, across: number): [TrackSize[], number[]] {
    const [sizes, gap] = [grid[`${name}sizes`], grid[`${name}gap`]];
    const noun = `${count} ${name === "row" ? "row" : "column"}${count === 1 ? "" : "s"}`;
    if (sizes.length > count)
      throw invalid(`${pointer}/${name}sizes`, `has ${sizes.length} sizes for ${noun}.`);
    if (Array.isArray(gap) && gap.length !== count - 1)
      throw invalid(`${pointer}/${name}gap`, `has ${gap.length} gaps for ${noun}.`);
    const all = Array.from({ length: count }, (_, index) => {
      const place = `${pointer}/${name}sizes/${index}`;
      const size = normaliseSize(sizes[index] ?? "auto", place);
      if (isAspect(size) && !(Number.isInteger(size.aspect[0]) && size.aspect[0] <= across))
        throw invalid(place, `refers to track ${size.aspect[0]}, but there are ${across} across it.`);
      return size;
    });
    return [all, Array.isArray(gap) ? gap : Array<number>(count - 1).fill(gap)];
  }

  const [rowsizes, rowgap] = along("row", counts[0]!, counts[1]!);
  const [colsizes, colgap] = along("col", counts[1]!, counts[0]!);
  if (rowsizes.some(isAspect) && colsizes.some(isAspect))
    throw invalid(`${pointer}/colsizes`, "has an aspect, and so has `rowsizes`.", "Keep one of them.");
  return { tracks: { rowsizes, colsizes, rowgap, colgap }, cells };
}

export function isAspect(size: TrackSize): size is { aspect: [number, number] } {
  return typeof size === "object" && "aspect" in size;
}
