import { range } from "d3-array";
import { faded } from "../../../model/figure/colors.js";
import { LOWER, UPPER } from "../../../model/figure/plots/band.js";
import { givenAs } from "../../../model/figure/plots/common.js";
import type { PlotOf } from "../../../model/figure/plots/index.js";
import { surroundings, thinned } from "../polyline.js";
import { outlineStroke, painted, ringPath, stretches } from "../shapes.js";
import type { PlotStage, Plotted } from "../stage.js";
import { positionOf, positionsOf } from "../view.js";
import { orientationOf } from "./points.js";
import { patchSwatch } from "./swatches.js";

export function band(plot: PlotOf<"band">, { pointer, scales }: PlotStage): Plotted {
  const { base, rise, extent, point } = orientationOf(plot.direction === "x" ? "y" : "x");
  const along = positionsOf(plot.x, scales[base], `${pointer}/x`);
  const [lower, upper] = [givenAs(plot, LOWER, pointer), givenAs(plot, UPPER, pointer)].map((name) => {
    const edge = plot[name]!;
    if (Array.isArray(edge)) return positionsOf(edge, scales[rise], `${pointer}/${name}`);
    return along.map(() => positionOf(edge, scales[rise], () => `${pointer}/${name}`));
  }) as [Float64Array, Float64Array];
  const [fill, stroke] = [faded(plot.color, plot.alpha), outlineStroke(plot)];
  return {
    extent: extent([along], [lower, upper]),
    swatch: (box) => patchSwatch(box, fill, stroke),
    draw(view) {
      const whole = stretches(
        along.length,
        (index) => !Number.isNaN(along[index]! + lower[index]! + upper[index]!),
      );
      const rings = whole.map(([from, end]) => {
        const [out, back] = [lower, upper].map((edge) =>
          thinned(range(from, end).map((index) => point(view, along[index]!, edge[index]!))),
        );
        return ringPath(out!.concat(back!.reverse()), surroundings(view, stroke.width));
      });
      return painted(rings.join(""), fill, stroke);
    },
  };
}
