/** The table of blocks. Each is drawn by the file of the same name in workers/figure/blocks. */
import type { Static } from "@sinclair/typebox";
import { Type } from "@sinclair/typebox";
import { Problem } from "../../problem.js";
import { conform } from "../../schema/conform.js";
import type { Normal } from "../../schema/fields.js";
import { fields, typeName, withDefault } from "../../schema/fields.js";
import type { Tracks } from "../grid.js";
import { GRID_FIELDS, normaliseGrid } from "../grid.js";
import type { NormalOf, Scope } from "../part.js";
import { at, normalisePart } from "../part.js";
import type { Place, Span } from "../sizes.js";
import { BLOCK_FIELDS, withPlace } from "../sizes.js";
import { axis } from "./axis.js";
import { colorbar } from "./colorbar.js";
import { legend } from "./legend.js";
import { ltex } from "./ltex.js";

const LEAVES = [ltex, axis, legend, colorbar];

export type Leaf = NormalOf<(typeof LEAVES)[number]>;

export interface Grid extends Tracks {
  blocks: Block[];
}

export interface GridLayout extends Grid, Place {
  type: "GridLayout";
}

export type Block = Leaf | GridLayout;

const GridLayoutSchema = fields({
  type: typeName("GridLayout", "Grid"),
  ...BLOCK_FIELDS,
  ...GRID_FIELDS,
  // A schema cannot hold itself, so these are conformed when the grid is normalised.
  blocks: withDefault(Type.Array(Type.Unknown()), [], "Its blocks, as a Figure has them."),
});

/** A block as a client writes it. */
export type BlockInput = Static<(typeof LEAVES)[number]["schema"] | typeof GridLayoutSchema>;

export const Blocks = Type.Array(
  Type.Unsafe<{ type: string; [field: string]: unknown }>({
    anyOf: [...LEAVES.map(({ schema }) => schema), GridLayoutSchema],
  }),
);

interface Nesting {
  depth: number;
  /** Whether an Axis has the same cell. */
  overAxis: boolean;
}

const gridLayout = {
  schema: GridLayoutSchema,
  normalise(given: Normal<typeof GridLayoutSchema>, scope: Scope & Nesting): GridLayout {
    const { pointer, context, depth } = scope;
    const { nesting } = context.environment.limits;
    if (depth >= nesting)
      throw new Problem("too_large", `Grids are nested more than ${nesting} deep.`, { pointer });
    const blocks = conform(Blocks, given.blocks, { ...context, pointer: `${pointer}/blocks` });
    return { ...withPlace(given, pointer), ...normaliseBlocks({ ...given, blocks }, scope, depth + 1) };
  },
};

export function sameCell(a: [Span, Span], b: [Span, Span]): boolean {
  return String(a) === String(b);
}

type GivenGrid = Pick<Normal<typeof GridLayoutSchema>, keyof Tracks> & { blocks: Normal<typeof Blocks> };

/** A grid whose blocks are conformed already, in normal form. */
export function normaliseBlocks(grid: GivenGrid, scope: Scope, depth = 0): Grid {
  const places = grid.blocks.map((block) => block.at as Normal<typeof BLOCK_FIELDS.at>);
  const { tracks, cells } = normaliseGrid(grid, places, scope.pointer);
  const axisCells = cells.filter((_, index) => grid.blocks[index]!.type === "Axis");
  const blocks = grid.blocks.map((block, index) => {
    const overAxis = block.type === "Legend" && axisCells.some((cell) => sameCell(cell, cells[index]!));
    const placed = { ...block, at: cells[index] };
    const inner = { ...at(scope, "blocks", index), depth, overAxis };
    return normalisePart<Block, Nesting>([...LEAVES, gridLayout], placed, inner);
  });
  return { ...tracks, blocks };
}
