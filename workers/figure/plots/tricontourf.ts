import { range } from "d3-array";
import { Delaunay } from "d3-delaunay";
import { isOpaque, unpackColor } from "../../../model/color.js";
import type { Color } from "../../../model/drawing.js";
import { faded } from "../../../model/figure/colors.js";
import type { PlotOf } from "../../../model/figure/plots/index.js";
import { warning } from "../../../model/problem.js";
import { evenEdges } from "../binning.js";
import { colorTable, STEPS } from "../colormaps.js";
import type { ColorScale } from "../colors.js";
import { surroundings } from "../polyline.js";
import { painted, ringPath } from "../shapes.js";
import type { PlotStage, Plotted } from "../stage.js";
import type { Limits } from "../ticks.js";
import { rimOf, ringsAbove, trianglesOf } from "../triangles.js";
import { extentOf, positionsOf } from "../view.js";
import type { Positions } from "./points.js";
import { extentsOf, pointsOf } from "./points.js";
import { patchSwatch } from "./swatches.js";

type Tricontourf = PlotOf<"tricontourf">;

function delaunay({ x, y }: Positions): Uint32Array {
  const known = range(x.length).filter((index) => !Number.isNaN(x[index]));
  if (known.length < 3) return new Uint32Array();
  // Its tolerances are absolute, so it works in a square of side 1000; one scale for both keeps the triangles.
  const [[left, right], [bottom, top]] = [extentOf(x)!, extentOf(y)!];
  const unit = Math.max(right - left, top - bottom) / 1000 || 1;
  const { triangles } = Delaunay.from(
    known,
    (index) => (x[index]! - left) / unit,
    (index) => (y[index]! - bottom) / unit,
  );
  return Uint32Array.from(triangles, (index) => known[index] ?? known[0]!);
}

function scaleOf(
  { levels, mode, extendlow, extendhigh, colormap, alpha }: Tricontourf,
  extent: Limits,
): ColorScale {
  const [low, high] = evenEdges(extent, 1) as Limits;
  const given = (level: number): number => (mode === "relative" ? low * (1 - level) + high * level : level);
  const edges = Array.isArray(levels) ? levels.map(given) : evenEdges(extent, levels);
  const [below, bands] = [Number(extendlow === "auto"), edges.length - 1];
  const last = below + bands + Number(extendhigh === "auto") - 1;
  const table = colorTable(colormap);
  const colorAt = (order: number): Color =>
    unpackColor(table[Math.round((last ? order / last : 0.5) * (STEPS - 1))]!);
  const clip = (color: string | undefined, order: number): Color | undefined =>
    color && faded(color === "auto" ? colorAt(order) : color, alpha);
  return {
    scale: "identity",
    limits: [edges[0]!, edges.at(-1)!],
    edges,
    colors: range(bands).map((band) => faded(colorAt(below + band), alpha)),
    lowclip: clip(extendlow, 0),
    highclip: clip(extendhigh, last),
  };
}

export function tricontourf(plot: Tricontourf, stage: PlotStage): Plotted {
  const { pointer, warnings } = stage;
  const points = pointsOf(plot, stage);
  const z = positionsOf(plot.z, "identity", `${pointer}/z`);
  const corners = plot.triangulation?.flat().map((index) => index - 1) ?? delaunay(points);
  const triangles = trianglesOf(
    points.x.map((x, index) => (Number.isNaN(z[index]) ? NaN : x)),
    points.y,
    corners,
  );
  if (triangles.corners.length === 0 && z.length > 0) {
    const hint = "Give at least three points that have values and are not in line.";
    warnings.push(warning("The points make no triangle, so there are no contours.", { pointer, hint }));
  }
  const scale = scaleOf(plot, extentOf(z) ?? [0, 1]);
  const edges = scale.edges!;
  // The top level belongs to the band below it.
  const top = edges.at(-1)! + 1e-9 * (edges.at(-1)! - edges[0]!) + 4e-16 * Math.abs(edges.at(-1)!);
  const levels = [-Infinity, ...edges.slice(0, -1), top, Infinity];
  const colors = [scale.lowclip, ...scale.colors, scale.highclip];
  return {
    extent: extentsOf(points),
    colors: scale,
    swatch: (box) => patchSwatch(box, scale.colors[scale.colors.length >> 1]!),
    draw(view) {
      const rim = rimOf(triangles);
      const above = levels.map((level) =>
        ringsAbove(triangles, z, level, rim)
          .map((ring) =>
            ringPath(
              ring.map(([x, y]) => [view.x(x), view.y(y)]),
              surroundings(view, 0),
            ),
          )
          .join(""),
      );
      return colors.flatMap((color, band) => {
        // A band runs on under the next if that is opaque, so that no seam shows.
        const next = colors[band + 1];
        const end = next && isOpaque(next) ? band + 2 : band + 1;
        return painted(above[band]! + above[end]!, color).map((path) => ({ ...path, evenOdd: true }));
      });
    },
  };
}
