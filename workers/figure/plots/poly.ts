import type { PlotOf } from "../../../model/figure/plots/index.js";
import { areRings } from "../../../model/figure/plots/poly.js";
import type { Point } from "../../../model/geometry.js";
import { paintAt, paintsOf } from "../colors.js";
import { surroundings } from "../polyline.js";
import { outlineStroke, painted, ringPath, stretches } from "../shapes.js";
import type { PlotStage, Plotted } from "../stage.js";
import type { Limits } from "../ticks.js";
import { extentOf } from "../view.js";
import type { Positions } from "./points.js";
import { pointsOf } from "./points.js";
import { patchSwatch } from "./swatches.js";

function polygonsOf(plot: PlotOf<"poly">, stage: PlotStage): Positions[] {
  const { points } = plot;
  if (points && areRings(points))
    return points.map((positions, index) => pointsOf({ positions }, stage, `points/${index}`));
  if (points) return [pointsOf({ positions: points }, stage, "points")];
  const { x, y } = pointsOf(plot, stage);
  const whole = stretches(x.length, (index) => !Number.isNaN(x[index]));
  return whole.map(([from, end]) => ({ x: x.subarray(from, end), y: y.subarray(from, end) }));
}

export function poly(plot: PlotOf<"poly">, stage: PlotStage): Plotted {
  const polygons = polygonsOf(plot, stage);
  const paints = paintsOf(plot.color, plot, `${stage.pointer}/color`);
  const stroke = outlineStroke(plot);
  const extent = (side: "x" | "y"): Limits | undefined =>
    extentOf(polygons.flatMap((each) => extentOf(each[side]) ?? []));
  return {
    extent: { x: extent("x"), y: extent("y") },
    colors: paints.scale,
    swatch: (box) => patchSwatch(box, paints.one, stroke),
    draw: (view) =>
      polygons.flatMap(({ x, y }, index) => {
        const ring = Array.from(x, (across, corner): Point => [view.x(across), view.y(y[corner]!)]);
        return painted(ringPath(ring, surroundings(view, stroke.width)), paintAt(paints, index), stroke);
      }),
  };
}
