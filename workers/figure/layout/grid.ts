/** Lays out a tree of grids. Pure: claims go in, boxes come out. */
import type { Side } from "../../../model/figure/blocks/ltex.js";
import type { Tracks } from "../../../model/figure/grid.js";
import { isAspect } from "../../../model/figure/grid.js";
import type { Place, Sides } from "../../../model/figure/sizes.js";
import type { Box } from "../../../model/geometry.js";
import type { Claim, Tenant } from "./tracks.js";
import { TrackLine } from "./tracks.js";

/** What a block's contents ask for. */
export interface Demand {
  /** Its natural size, where it has one. */
  width?: number;
  height?: number;
  protrusions?: Sides;
  least?: [width: number, height: number];
}

export interface GridNode extends Tracks {
  cells: Cell[];
}

export interface Cell {
  place: Place & { side?: Side };
  content: Demand | GridNode;
}

export interface Layout {
  /** The size that was asked for, or more if the blocks need it. */
  size: [width: number, height: number];
  boxes: Map<Cell, Box>;
}

interface Measured {
  grid: GridNode;
  columns: TrackLine;
  rows: TrackLine;
  inner: (Measured | undefined)[];
}

function demandOf({ columns, rows }: Measured): Required<Pick<Demand, "protrusions" | "least">> & Demand {
  return {
    ...(columns.length !== undefined && { width: columns.length }),
    ...(rows.length !== undefined && { height: rows.length }),
    protrusions: [columns.before[0]!, columns.after.at(-1)!, rows.after.at(-1)!, rows.before[0]!],
    least: [columns.leastLength, rows.leastLength],
  };
}

function tenantsOf(place: Cell["place"], demand: Demand): [across: Tenant, down: Tenant] {
  const { protrusions: [left, right, bottom, top] = [0, 0, 0, 0], least = [0, 0] } = demand;
  const { side = "", at } = place;
  const tenant = (claim: Claim, [from, to]: number[], [start, end]: string[]): Tenant => ({
    ...claim,
    from: from! - 1,
    to: to! - 1,
    beside: side.includes(start!) ? "before" : side.includes(end!) ? "after" : undefined,
    corner: /^(top|bottom)./.test(side),
    tell: claim.tell && !side,
  });
  const across = { size: place.width ?? demand.width, tell: place.tellwidth, align: place.halign };
  const down = { size: place.height ?? demand.height, tell: place.tellheight, align: 1 - place.valign };
  return [
    tenant({ ...across, before: left, after: right, least: least[0] }, at[1], ["left", "right"]),
    tenant({ ...down, before: top, after: bottom, least: least[1] }, at[0], ["top", "bottom"]),
  ];
}

function measure(grid: GridNode, slack: number): Measured {
  const inner = grid.cells.map(({ content }) => ("cells" in content ? measure(content, slack) : undefined));
  const tenants = grid.cells.map(({ place, content }, index) =>
    tenantsOf(place, "cells" in content ? demandOf(inner[index]!) : content),
  );
  return {
    grid,
    inner,
    columns: new TrackLine({
      sizes: grid.colsizes,
      gaps: grid.colgap,
      tenants: tenants.map(([x]) => x),
      slack,
    }),
    rows: new TrackLine({
      sizes: grid.rowsizes,
      gaps: grid.rowgap,
      tenants: tenants.map(([, y]) => y),
      slack,
    }),
  };
}

function arrange({ grid, columns, rows, inner }: Measured, room: Box, boxes: Layout["boxes"]): void {
  const widthsFirst = grid.colsizes.some(isAspect) ? undefined : columns.sizesIn(room.width);
  const heights = rows.sizesIn(room.height, widthsFirst);
  const widths = widthsFirst ?? columns.sizesIn(room.width, heights);
  const across = columns.place(widths, { start: room.x, length: room.width });
  const down = rows.place(heights, { start: room.y, length: room.height });
  grid.cells.forEach((cell, index) => {
    const [x, y] = [across[index]!, down[index]!];
    const box = { x: x.start, y: y.start, width: x.length, height: y.length };
    boxes.set(cell, box);
    if (inner[index]) arrange(inner[index], box, boxes);
  });
}

/** `slack` is how far a block that is larger than its cell may reach into a gap or the padding. */
export function layOut(
  grid: GridNode,
  { size, padding, slack = 0 }: { size: [number, number]; padding: Sides; slack?: number },
): Layout {
  const measured = measure(grid, slack);
  const { protrusions, least } = demandOf(measured);
  const [left, right, bottom, top] = padding.map((each, side) => each + protrusions[side]!) as Sides;
  const width = Math.max(size[0] - left - right, least[0]);
  const height = Math.max(size[1] - top - bottom, least[1]);
  const boxes: Layout["boxes"] = new Map();
  arrange(measured, { x: left, y: top, width, height }, boxes);
  return { size: [left + width + right, top + height + bottom], boxes };
}
