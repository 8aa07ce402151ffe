import { pairs, range, sort } from "d3-array";
import { isMatrix } from "../../../model/figure/plots/heatmap.js";
import type { PlotOf } from "../../../model/figure/plots/index.js";
import { Problem } from "../../../model/problem.js";
import type { ScaleName } from "../../../model/scales.js";
import { paintsOf } from "../colors.js";
import type { PlotStage, Plotted } from "../stage.js";
import { extentOf, positionsOf } from "../view.js";
import { drawCells } from "./cells.js";
import { patchSwatch } from "./swatches.js";

type Heatmap = PlotOf<"heatmap">;

/** The positions of the edges of `count` cells. Edges lie half way between centres, on the axis's scale. */
function edgesOf(
  given: number[] | undefined,
  count: number,
  scale: ScaleName,
  pointer: (index: number) => string,
): number[] {
  if (count === 0) return [];
  const positions = [...positionsOf(given ?? range(1, count + 1), scale, pointer)];
  if (positions.length === count + 1) return positions;
  const [first, last] = [positions[0]!, positions.at(-1)!];
  if (count === 1) return [first - 0.5, first + 0.5];
  const centres =
    positions.length === count
      ? positions
      : range(count).map((at) => first + ((last - first) * at) / (count - 1));
  const inner = pairs(centres, (a, b) => (a + b) / 2);
  return [2 * first - inner[0]!, ...inner, 2 * last - inner.at(-1)!];
}

interface Layout {
  x: number[] | undefined;
  y: number[] | undefined;
  counts: [number, number];
  /** Where a cell's value is in the flattened `z`. */
  indexOf(i: number, j: number): number | undefined;
}

function layoutOf({ x, y, z }: Heatmap, { pointer, settings }: PlotStage): Layout {
  if (isMatrix(z)) {
    const rows = z[0]?.length ?? 0;
    return { x, y, counts: [z.length, rows], indexOf: (i, j) => i * rows + j };
  }
  const [columns, rows] = [sort(new Set(x)), sort(new Set(y))];
  if (columns.length * rows.length > settings.limits.points) {
    const detail = `The heatmap's x and y make ${columns.length} by ${rows.length} cells; the limit is ${settings.limits.points}.`;
    throw new Problem("too_large", detail, {
      pointer,
      hint: "For scattered points, use hexbin or tricontourf.",
    });
  }
  const [column, row] = [columns, rows].map((values) => new Map(values.map((value, at) => [value, at])));
  const indices = new Map(
    z.map((_, index) => [column!.get(x![index]!)! * rows.length + row!.get(y![index]!)!, index]),
  );
  return {
    x: columns,
    y: rows,
    counts: [columns.length, rows.length],
    indexOf: (i, j) => indices.get(i * rows.length + j),
  };
}

export function heatmap(plot: Heatmap, stage: PlotStage): Plotted {
  const { pointer, scales } = stage;
  const { counts, indexOf, ...centres } = layoutOf(plot, stage);
  const [x, y] = (["x", "y"] as const).map((name, dimension) => {
    // Cells that were given one by one are sorted by now, so a value is looked up where it was written.
    const written = (at: number): number => plot[name]?.indexOf(centres[name]![at]!) ?? at;
    return edgesOf(
      centres[name],
      counts[dimension]!,
      scales[name],
      (at) => `${pointer}/${name}/${written(at)}`,
    );
  }) as [number[], number[]];
  const place = (index: number): string =>
    `${pointer}/z/${isMatrix(plot.z) ? `${Math.floor(index / counts[1])}/${index % counts[1]}` : index}`;
  // The null at the end gives the colour of a cell that has no value.
  const { each, one, scale } = paintsOf([...plot.z.flat(), null], plot, place);
  const colorAt = (i: number, j: number): number => each![indexOf(i, j) ?? each!.length - 1]!;
  return {
    extent: { x: extentOf(x), y: extentOf(y) },
    colors: scale,
    swatch: (box) => patchSwatch(box, one),
    draw: (view) => drawCells({ x, y, colorAt, interpolate: plot.interpolate }, view),
  };
}
