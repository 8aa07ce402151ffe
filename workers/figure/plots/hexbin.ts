import { isOpaque } from "../../../model/color.js";
import type { Item } from "../../../model/drawing.js";
import type { PlotOf } from "../../../model/figure/plots/index.js";
import type { Point } from "../../../model/geometry.js";
import { Problem } from "../../../model/problem.js";
import { SCALES } from "../../../model/scales.js";
import type { Hexagon, Lattice } from "../binning.js";
import { hexagons, latticeOf } from "../binning.js";
import { colorRuns, paintsOf } from "../colors.js";
import { surroundings } from "../polyline.js";
import { outlineStroke, painted, ringPath, strokeOf } from "../shapes.js";
import type { PlotStage, Plotted } from "../stage.js";
import type { View } from "../view.js";
import { extentOf } from "../view.js";
import { extentsOf, pointsOf } from "./points.js";
import { patchSwatch } from "./swatches.js";

type Hexbin = PlotOf<"hexbin">;

/** From a cell's centre, in steps of the lattice. */
const CORNERS: Point[] = [
  [0, 2 / 3],
  [1, 1 / 3],
  [1, -1 / 3],
  [0, -2 / 3],
  [-1, -1 / 3],
  [-1, 1 / 3],
];

/** An outline of a cell's own colour hides the seams between cells. */
const SEAM = 0.3;

function latticesOf(
  { bins, cellsize, threshold }: Hexbin,
  extent: Plotted["extent"],
  stage: PlotStage,
): [Lattice, Lattice] {
  const size = typeof cellsize === "number" ? [cellsize, (2 * cellsize) / Math.sqrt(3)] : cellsize;
  const columns = latticeOf(extent.x ?? [0, 1], bins[0], size && size[0]! / 2);
  const rows = latticeOf(extent.y ?? [0, 1], bins[1], size && (3 * size[1]!) / 4);
  const count = (columns.count * rows.count) / 2;
  // Empty cells cost memory only where they are drawn; otherwise each just needs an exact number as its key.
  const most = threshold <= 0 ? stage.settings.limits.points / 8 : 1e14;
  if (count <= most) return [columns, rows];
  throw new Problem(
    "too_large",
    `The hexbin would have ${count.toPrecision(3)} cells; the limit is ${most}.`,
    {
      pointer: `${stage.pointer}/${size ? "cellsize" : "bins"}`,
      hint: "Use larger cells.",
    },
  );
}

export function hexbin(plot: Hexbin, stage: PlotStage): Plotted {
  const { threshold, weights, colorscale } = plot;
  const points = pointsOf(plot, stage);
  const covered = extentsOf(points);
  const [columns, rows] = latticesOf(plot, covered, stage);
  const all = covered.x ? hexagons({ ...points, weights }, [columns, rows], threshold <= 0) : [];
  const cells = all.filter(({ count }) => count >= threshold);
  // An empty cell has no place on a log scale, and takes `nan_color`.
  const counts = cells.map(({ count }) =>
    Number.isFinite(SCALES[colorscale].forward(count)) ? count : null,
  );
  const paints = paintsOf([...counts, null], plot, `${stage.pointer}/weights`);
  const outline = outlineStroke(plot);
  const ringOf = ({ x, y }: Hexagon, view: View): string =>
    ringPath(
      CORNERS.map(([u, v]) => [view.x(x + u * columns.step), view.y(y + v * rows.step)]),
      surroundings(view, outline.width),
    );
  return {
    extent: {
      x: extentOf(cells.flatMap(({ x }) => [x - columns.step, x + columns.step])),
      y: extentOf(cells.flatMap(({ y }) => [y - (2 * rows.step) / 3, y + (2 * rows.step) / 3])),
    },
    colors: paints.scale,
    swatch: (box) => patchSwatch(box, paints.one, outline),
    draw: (view): Item[] =>
      colorRuns(paints, cells.length).flatMap(({ color, indices }) => {
        const stroke = outline.width > 0 || !isOpaque(color) ? outline : strokeOf(color, SEAM);
        return painted(indices.map((index) => ringOf(cells[index]!, view)).join(""), color, stroke);
      }),
  };
}
