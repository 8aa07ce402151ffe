/**
 * Tiling patterns. Viewers round a `<pattern>` to whole pixels, which blurs it and makes it drift,
 * so tiles are placed one by one; only a great many become a pattern, of a block of tiles.
 */
import type { Box, Matrix } from "../../../model/geometry.js";
import {
  boxFromEdges,
  compose,
  contains,
  grow,
  intersection,
  invert,
  meanScale,
  scaling,
  transformBox,
  translation,
} from "../../../model/geometry.js";
import { clipPath, clipToBox } from "./clips.js";
import type { Mark } from "./layer.js";
import { Layer } from "./layer.js";
import { element, rect, transform, url, use } from "./markup.js";
import { boxOutline } from "./outline.js";
import type { Surface, Tiling } from "./state.js";
import { initialState } from "./state.js";

const FEW_TILES = 64;
const MOST_TILES = 6000;
/** Tiles along each side of a block. */
const BLOCK = 32;

/** The first and the last index of a row of tiles. */
type Span = [first: number, last: number];

interface Grid {
  cell: Box;
  step: [x: number, y: number];
}

interface TileGrid extends Grid {
  /** The id of the tile's definition. */
  tile: string;
}

/** A surface for one tile, whose pattern space is `matrix`. */
function tileSurface(surface: Surface, { color, cell, step }: Tiling, matrix: Matrix, visible: Box): Surface {
  return {
    ...surface,
    state: { ...initialState(matrix, visible), ...(color && { fill: color, stroke: color }) },
    base: matrix,
    uncolored: color !== undefined,
    abutting: cell.width > 0.999 * step[0] && cell.height > 0.999 * step[1],
  };
}

function defineTile(surface: Surface, tiling: Tiling, matrix: Matrix): string | undefined {
  const view = transformBox(matrix, tiling.cell);
  const tile = { ...tileSurface(surface, tiling, matrix, view), layer: new Layer(), view, fence: undefined };
  surface.run(tile, tiling.operators);
  if (!tile.layer.bounds) return undefined;
  const clip = !contains(view, tile.layer.bounds, 1e-3) && clipPath(tile, boxOutline(view));
  return surface.defs.define("g", { "clip-path": clip }, tile.layer.markup());
}

/** Draws each tile afresh, so that its parts far off the page are left out. */
function drawTiles(surface: Surface, tiling: Tiling, area: Box): Mark | undefined {
  const layer = new Layer();
  const [columns, rows] = spans(tiling, transformBox(invert(tiling.matrix), area));
  for (const j of indices(rows))
    for (const i of indices(columns)) {
      const matrix = compose(tiling.matrix, translation(i * tiling.step[0], j * tiling.step[1]));
      const tile = { ...tileSurface(surface, tiling, matrix, grow(area, 1)), layer };
      clipToBox(tile, tiling.cell);
      surface.run(tile, tiling.operators);
    }
  return layer.bounds && { markup: layer.markup(), bounds: layer.bounds };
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

function indices(span: Span): number[] {
  return Array.from({ length: count(span) }, (_, i) => span[0] + i);
}

/** The tiles in `area`, less those at the ends of rows that are not `wanted`. */
function tiles({ defs }: Surface, grid: TileGrid, area: Box, wanted?: (cell: Box) => boolean): string {
  const { cell, step, tile } = grid;
  const [columns = [], rows = []] = spans(grid, area).map(indices);
  return rows
    .map((j) => {
      const shown = columns.filter((i) => wanted?.({ ...cell, x: i * step[0], y: j * step[1] }) ?? true);
      if (shown.length === 0) return "";
      const row = defs.define("g", {}, shown.map((_, i) => use(tile, { x: i * step[0] })).join(""));
      return use(row, { x: shown[0]! * step[0], y: j * step[1] });
    })
    .join("");
}

export function tilingMark(surface: Surface, tiling: Tiling, area: Box): Mark | undefined {
  const { matrix, cell, step } = tiling;
  const { width, height } = transformBox(matrix, cell);
  const bounds = boxFromEdges(
    area.x - width,
    area.y - height,
    area.x + area.width + width,
    area.y + area.height + height,
  );
  const [columns, rows] = spans(tiling, transformBox(invert(matrix), area));
  const total = count(columns) * count(rows);
  if (total <= FEW_TILES && surface.fence && !contains(surface.fence, bounds))
    return drawTiles(surface, tiling, area);
  // The tile is defined at the surface's scale, which the rounding of numbers is meant for.
  const scale = meanScale(matrix);
  const toTile = compose(scaling(scale), translation(-cell.x, -cell.y));
  const fromTile = compose(matrix, invert(toTile));
  const tile = defineTile(surface, tiling, toTile);
  if (!tile) return undefined;
  const grid: TileGrid = { tile, cell: transformBox(toTile, cell), step: [step[0] * scale, step[1] * scale] };
  if (total > MOST_TILES)
    return { markup: rect(grow(area, 1), { fill: blockPattern(surface, grid, fromTile) }), bounds };
  // The rows of a turned pattern run off the page, where a clipped tile would crash resvg.
  const onPage = (box: Box): boolean => Boolean(intersection(transformBox(fromTile, box), surface.view));
  const content = tiles(surface, grid, transformBox(invert(fromTile), area), onPage);
  return { markup: content && element("g", { transform: transform(fromTile) }, content), bounds };
}

function blockPattern(surface: Surface, grid: TileGrid, matrix: Matrix): string {
  const room = Math.min(surface.view.width, surface.view.height);
  const [width = 0, height = 0] = grid.step.map((by) => by * Math.min(BLOCK, Math.ceil(room / by)));
  const block = { patternUnits: "userSpaceOnUse", width, height, patternTransform: transform(matrix) };
  return url(surface.defs.define("pattern", block, tiles(surface, grid, { x: 0, y: 0, width, height })));
}
