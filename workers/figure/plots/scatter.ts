import { mean } from "d3-array";
import type { PlotOf } from "../../../model/figure/plots/index.js";
import { paintsOf } from "../colors.js";
import { stampsOf, symbolMakers } from "../markers.js";
import { outlineStroke } from "../shapes.js";
import type { PlotStage, Plotted } from "../stage.js";
import { extentsOf, onPage, pointsOf } from "./points.js";
import { markerSwatch } from "./swatches.js";

export function scatter(plot: PlotOf<"scatter">, stage: PlotStage): Plotted {
  const { markersize: size, rotation } = plot;
  const points = pointsOf(plot, stage);
  const paints = paintsOf(plot.color, plot, `${stage.pointer}/color`);
  const stroke = outlineStroke(plot);
  const makerAt = symbolMakers(plot.marker, stroke, { ...stage, pointer: `${stage.pointer}/marker` });
  const look = { makerAt, paints, stroke };
  return {
    extent: extentsOf(points),
    colors: paints.scale,
    swatch: (box) =>
      markerSwatch(box, {
        ...look,
        size: mean([size].flat()) ?? 9,
        rotation: Array.isArray(rotation) ? 0 : rotation,
      }),
    draw: (view) => stampsOf({ ...onPage(points, view), ...look, size, rotation }, view.box),
  };
}
