/** Which block is nearest to another, told from their cells before anything has a size. */
import { least, max } from "d3-array";
import type { Grid } from "../../../model/figure/blocks/index.js";

/** From edge to edge, in rows or columns. */
type Stretch = [from: number, to: number];

/** Rounding must not make neighbours overlap. */
const TOUCHING = 1e-9;

function pathOf(pointer: string): number[] {
  return pointer.split("/blocks/").slice(1).map(Number);
}

/** A block's rows (0) or columns (1) in those of `grid`. A nested grid shares out its cell equally. */
function stretchOf(grid: Grid, [index, ...inner]: number[], side: 0 | 1): Stretch {
  const block = grid.blocks[index!]!;
  const [first, last] = block.at[side];
  if (block.type !== "GridLayout" || inner.length === 0) return [first - 1, last];
  const track = (last - first + 1) / max(block.blocks, ({ at }) => at[side][1])!;
  return stretchOf(block, inner, side).map((edge) => first - 1 + edge * track) as Stretch;
}

/** 0 where they overlap. Of two as far away, the one before is the nearer. */
function apart([from, to]: Stretch, [start, end]: Stretch): number {
  if (from - end > -TOUCHING) return 1 + from - end;
  return start - to > -TOUCHING ? 1 + start - to + 10 * TOUCHING : 0;
}

/**
 * The nearest of `candidates` to the block at `pointer`, within the innermost grid round it that holds any.
 * One in line with it comes first: in its rows for a `side` of 0, in its columns for 1.
 */
export function nearestBlock<T extends { pointer: string }>(
  figure: Grid,
  pointer: string,
  candidates: T[],
  side: 0 | 1,
): T | undefined {
  const own = pathOf(pointer);
  for (let depth = own.length - 1; depth >= 0; depth--) {
    const outer = own.slice(0, depth);
    const grid = outer.reduce((parent, index) => parent.blocks[index] as Grid, figure);
    const distance = (other: T, along: 0 | 1): number =>
      apart(
        stretchOf(grid, own.slice(depth), along),
        stretchOf(grid, pathOf(other.pointer).slice(depth), along),
      );
    const start = `${outer.map((index) => `/blocks/${index}`).join("")}/`;
    const across = side === 0 ? 1 : 0;
    const found = least(
      candidates.filter((each) => each.pointer.startsWith(start)),
      (a, b) => distance(a, side) - distance(b, side) || distance(a, across) - distance(b, across),
    );
    if (found) return found;
  }
  return undefined;
}
