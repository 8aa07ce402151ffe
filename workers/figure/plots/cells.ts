/** A grid of coloured cells, as a heatmap or an image has. */
import { bisectRight, range } from "d3-array";
import { unpackColor } from "../../../model/color.js";
import type { Item } from "../../../model/drawing.js";
import type { Point } from "../../../model/geometry.js";
import { boxFromEdges } from "../../../model/geometry.js";
import { bitmapOf, imageItem, smoothed } from "../pixels.js";
import { painted, through } from "../shapes.js";
import type { View } from "../view.js";

export interface Cells {
  /** The positions of the cells' edges. */
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  colorAt(i: number, j: number): number;
  interpolate: boolean;
}

/** The cells in view along one dimension, from the left or the top. */
interface Strip {
  edges: number[];
  cells: number[];
}

/** Up to this many cells are paths; more are pixels. */
const MOST_PATHS = 2500;

/** Pixels per pt where cells are unequal, which keeps each edge within an eighth of a pt. */
const DENSITY = 4;
const LONGEST_SIDE = 4096;

/** Equal cells are enlarged to about this many pixels, since some viewers blur small images. */
const ENLARGED = 1000;

function stripOf(positions: ArrayLike<number>, toPage: View["x"], start: number, length: number): Strip {
  const all = Array.from(positions, toPage);
  const falling = all[0]! > all.at(-1)!;
  if (falling) all.reverse();
  const shown = range(all.length - 1).filter((at) => all[at + 1]! > start && all[at]! < start + length);
  const edges = shown.length === 0 ? [] : all.slice(shown[0], shown.at(-1)! + 2);
  return {
    edges: edges.map((edge) => Math.max(start - length, Math.min(start + 2 * length, edge))),
    cells: shown.map((at) => (falling ? all.length - 2 - at : at)),
  };
}

/** Each opaque cell runs on under its opaque neighbours, which are painted later, so that no seam shows. */
function paths(columns: Strip, rows: Strip, colorAt: Cells["colorAt"]): Item[] {
  const colors = rows.cells.map((j) => columns.cells.map((i) => colorAt(i, j)));
  const isOpaque = (column: number, row: number): boolean => ((colors[row]?.[column] ?? 0) & 0xff) === 0xff;
  return colors.flatMap((line, row) =>
    line.flatMap((color, column) => {
      const [right, down] = [isOpaque(column + 1, row), isOpaque(column, row + 1)].map(
        (under) => under && isOpaque(column, row),
      );
      const at = (across: number, below: number): Point => [
        columns.edges[column + across]!,
        rows.edges[row + below]!,
      ];
      const [wide, tall] = [right ? 2 : 1, down ? 2 : 1];
      const notched = right && down && !isOpaque(column + 1, row + 1);
      const corner = notched ? [at(2, 1), at(1, 1), at(1, 2)] : [at(wide, tall)];
      return painted(`${through([at(0, 0), at(wide, 0), ...corner, at(0, tall)])}z`, unpackColor(color));
    }),
  );
}

/** The cell of each pixel. Equal cells get equally many. */
function samplesOf({ edges, cells }: Strip, smooth: boolean): number[] {
  const [first, length] = [edges[0]!, edges.at(-1)! - edges[0]!];
  const even = edges.every((edge, at) => Math.abs(edge - first - (at * length) / cells.length) < 0.05);
  const repeats = smooth ? 1 : Math.ceil(ENLARGED / cells.length);
  const count = even ? cells.length * repeats : Math.min(LONGEST_SIDE, Math.ceil(length * DENSITY));
  return range(count).map((pixel) =>
    even
      ? cells[Math.floor(pixel / repeats)]!
      : cells[bisectRight(edges, first + ((pixel + 0.5) * length) / count) - 1]!,
  );
}

export async function drawCells({ x, y, colorAt, interpolate }: Cells, view: View): Promise<Item[]> {
  const { box } = view;
  const [columns, rows] = [stripOf(x, view.x, box.x, box.width), stripOf(y, view.y, box.y, box.height)];
  const count = columns.cells.length * rows.cells.length;
  if (count === 0) return [];
  if (count <= MOST_PATHS && !interpolate) return paths(columns, rows, colorAt);
  const [across, down] = [samplesOf(columns, interpolate), samplesOf(rows, interpolate)];
  const bitmap = bitmapOf(across.length, down.length, (column, row) => colorAt(across[column]!, down[row]!));
  const covered = boxFromEdges(columns.edges[0]!, rows.edges[0]!, columns.edges.at(-1)!, rows.edges.at(-1)!);
  return [
    await imageItem(interpolate ? await smoothed(bitmap, ENLARGED / 2) : bitmap, covered, !interpolate),
  ];
}
