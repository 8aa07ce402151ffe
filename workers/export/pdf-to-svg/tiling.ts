/**
 * Tiling patterns. Viewers round a `<pattern>` to whole pixels, which blurs it and makes it drift,
 * so tiles are placed one by one; only a great many become a pattern, of a block of tiles.
 */
import type { Box, Matrix } from "../../../model/geometry.js";
import {
  compose,
  contains,
  grow,
  intersection,
  invert,
  scaling,
  transformBox,
  translation,
} from "../../../model/geometry.js";
import { clipPath } from "./clips.js";
import { Layer } from "./layer.js";
import { element, rect, transform, url, use } from "./markup.js";
import { boxOutline } from "./outline.js";
import type { Surface, Tiling } from "./state.js";
import { initialState, meanScale } from "./state.js";

const MOST_TILES = 6000;
/** Tiles along each side of a block. */
const BLOCK = 32;

/** The first and the last index of a row of tiles. */
type Span = [first: number, last: number];

interface Grid {
  cell: Box;
  step: [x: number, y: number];
}

function defineTile(
  surface: Surface,
  tiling: Tiling,
  { cell, step }: Grid,
  matrix: Matrix,
): string | undefined {
  const { color } = tiling;
  const tile: Surface = {
    ...surface,
    layer: new Layer(),
    state: { ...initialState(matrix, cell), ...(color && { fill: color, stroke: color }) },
    view: cell,
    fence: undefined,
    base: matrix,
    uncolored: color !== undefined,
    abutting: contains(grow(cell, 0.01), { ...cell, width: step[0], height: step[1] }),
  };
  surface.run(tile, tiling.operators);
  if (!tile.layer.bounds) return undefined;
  const clip = !contains(cell, tile.layer.bounds, 1e-3) && clipPath(tile, boxOutline(cell));
  return surface.defs.define("g", { "clip-path": clip }, tile.layer.markup());
}

/** The columns and the rows of the tiles that reach into an area. */
function spans({ cell, step }: Grid, area: Box): [Span, Span] {
  const span = (axis: "x" | "y", side: "width" | "height", by: number): Span => [
    Math.floor((area[axis] - cell[axis] - cell[side]) / by) + 1,
    Math.ceil((area[axis] + area[side] - cell[axis]) / by) - 1,
  ];
  return [span("x", "width", step[0]), span("y", "height", step[1])];
}

function count([first, last]: Span): number {
  return Math.max(0, last - first + 1);
}

/** The tiles in `area`, less those at the ends of rows that are not `wanted`. */
function tiles(
  { defs }: Surface,
  grid: Grid & { tile: string },
  area: Box,
  wanted?: (cell: Box) => boolean,
): string {
  const { cell, step, tile } = grid;
  const [columns = [], rows = []] = spans(grid, area).map((span) =>
    Array.from({ length: count(span) }, (_, i) => span[0] + i),
  );
  return rows
    .map((j) => {
      const shown = columns.filter((i) => wanted?.({ ...cell, x: i * step[0], y: j * step[1] }) ?? true);
      if (shown.length === 0) return "";
      const row = defs.define("g", {}, shown.map((_, i) => use(tile, { x: i * step[0] })).join(""));
      return use(row, { x: shown[0]! * step[0], y: j * step[1] });
    })
    .join("");
}

export function tilingMarkup(surface: Surface, tiling: Tiling, area: Box): string {
  // Tiles are drawn at the surface's scale, which the rounding of numbers is meant for.
  const scale = meanScale(tiling.matrix);
  const toTile = compose(scaling(scale), translation(-tiling.cell.x, -tiling.cell.y));
  const fromTile = compose(tiling.matrix, invert(toTile));
  const cell = transformBox(toTile, tiling.cell);
  const [x, y] = tiling.step;
  const grid: Grid = { cell, step: [Math.abs(x) * scale || cell.width, Math.abs(y) * scale || cell.height] };
  const tile = defineTile(surface, tiling, grid, toTile);
  if (!tile) return "";
  const covered = transformBox(invert(fromTile), area);
  const [columns, rows] = spans(grid, covered);
  if (count(columns) * count(rows) <= MOST_TILES) {
    // The rows of a turned pattern run off the page, where a clipped tile would crash resvg.
    const onPage = (box: Box): boolean => Boolean(intersection(transformBox(fromTile, box), surface.view));
    const content = tiles(surface, { ...grid, tile }, covered, onPage);
    return content && element("g", { transform: transform(fromTile) }, content);
  }
  const room = Math.min(surface.view.width, surface.view.height);
  const [width = 0, height = 0] = grid.step.map((by) => by * Math.min(BLOCK, Math.ceil(room / by)));
  const pattern = surface.defs.define(
    "pattern",
    { patternUnits: "userSpaceOnUse", width, height, patternTransform: transform(fromTile) },
    tiles(surface, { ...grid, tile }, { x: 0, y: 0, width, height }),
  );
  return rect(grow(area, 1), { fill: url(pattern) });
}
