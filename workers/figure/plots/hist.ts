import { sum } from "d3-array";
import { givenAs } from "../../../model/figure/plots/common.js";
import { SAMPLES } from "../../../model/figure/plots/hist.js";
import type { PlotOf } from "../../../model/figure/plots/index.js";
import { warning } from "../../../model/problem.js";
import { SCALES } from "../../../model/scales.js";
import { evenEdges, histogram } from "../binning.js";
import { paintsOf } from "../colors.js";
import { outlineStroke } from "../shapes.js";
import type { PlotStage, Plotted } from "../stage.js";
import { extentOf, positionsOf } from "../view.js";
import { groundOf, plotBars } from "./bars.js";
import { orientationOf } from "./points.js";

export function hist(plot: PlotOf<"hist">, { pointer, scales, warnings }: PlotStage): Plotted {
  const { bins, normalization, gap } = plot;
  const orientation = orientationOf(plot.direction);
  const [along, up] = [scales[orientation.base], scales[orientation.rise]];
  const name = givenAs(plot, SAMPLES, pointer);
  const positions = positionsOf(plot[name]!, along, `${pointer}/${name}`);
  const extent = extentOf(positions);
  // Bins are equal on the axis's scale, so that they look equal.
  const edges = Array.isArray(bins)
    ? [...positionsOf(bins, along, `${pointer}/bins`)]
    : extent
      ? evenEdges(extent, bins)
      : [0];
  const { counts, outside } = histogram(positions, edges, plot.weights);
  if (outside > 0) {
    const message = `${outside} of the histogram's values lie outside its bins, and are not counted.`;
    warnings.push(
      warning(message, { pointer: `${pointer}/bins`, hint: "Widen the bins, or leave those values out." }),
    );
  }
  const { inverse } = SCALES[along];
  const total = normalization === "pdf" || normalization === "probability" ? sum(counts) || 1 : 1;
  const perUnit = normalization === "pdf" || normalization === "density";
  const heights = counts.map(
    (count, bin) => count / total / (perUnit ? inverse(edges[bin + 1]!) - inverse(edges[bin]!) : 1),
  );
  const ground = groundOf(heights, up);
  const side = (share: number): Float64Array =>
    Float64Array.from(counts, (_, bin) => edges[bin]! * (1 - share) + edges[bin + 1]! * share);
  const place = (): string => `${pointer}/weights`;
  const bars = {
    left: side(gap / 2),
    right: side(1 - gap / 2),
    foot: positionsOf(
      heights.map(() => ground),
      up,
      place,
    ),
    head: positionsOf(
      heights.map((height) => height || null),
      up,
      place,
    ),
  };
  return plotBars(bars, orientation, {
    paints: paintsOf(plot.color, plot, `${pointer}/color`),
    stroke: outlineStroke(plot),
  });
}
