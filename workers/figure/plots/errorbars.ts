import { valueAt } from "../../../model/figure/data.js";
import { givenAs } from "../../../model/figure/plots/common.js";
import { ABOVE, BELOW } from "../../../model/figure/plots/errorbars.js";
import type { PlotOf } from "../../../model/figure/plots/index.js";
import type { Point } from "../../../model/geometry.js";
import { colorRuns, paintsOf } from "../colors.js";
import { surroundings } from "../polyline.js";
import { clipSegment, painted, strokeOf, through } from "../shapes.js";
import type { PlotStage, Plotted } from "../stage.js";
import { positionsOf } from "../view.js";
import { dataOf, orientationOf, pointsOf } from "./points.js";

export function errorbars(plot: PlotOf<"errorbars">, stage: PlotStage): Plotted {
  const { pointer, scales } = stage;
  const { base, rise, extent, point } = orientationOf(plot.direction);
  const points = pointsOf(plot, stage);
  const values = dataOf(plot, pointer)[rise];
  const [low, high] = [givenAs(plot, BELOW, pointer), givenAs(plot, ABOVE, pointer)].map((name, upper) => {
    const errors = plot[name] ?? null;
    const ends = values.map(
      (value, index) => (value ?? NaN) + (upper ? 1 : -1) * (valueAt(errors, index) ?? NaN),
    );
    return positionsOf(
      ends,
      scales[rise],
      (index) => `${pointer}/${name}${Array.isArray(errors) ? `/${index}` : ""}`,
    );
  }) as [Float64Array, Float64Array];
  const paints = paintsOf(plot.color, plot, `${pointer}/color`);
  const [dx, dy] = rise === "y" ? [plot.whiskerwidth / 2, 0] : [0, plot.whiskerwidth / 2];
  const whisker = ([x, y]: Point): string => through([-1, 1].map((way) => [x + way * dx, y + way * dy]));
  const bar = (ends: Point[]): string =>
    through(ends) + (plot.whiskerwidth > 0 ? ends.map(whisker).join("") : "");
  return {
    extent: extent([points[base]], [low, high, points[rise]]),
    colors: paints.scale,
    swatch({ x, y, width, height }) {
      const ends = [0.1, 0.9].map((share): Point =>
        rise === "y" ? [x + width / 2, y + share * height] : [x + share * width, y + height / 2],
      );
      return painted(bar(ends), undefined, strokeOf(paints.one, plot.linewidth));
    },
    draw: (view) =>
      colorRuns(paints, values.length).flatMap(({ color, indices }) => {
        const area = surroundings(view, plot.linewidth + plot.whiskerwidth);
        const bars = indices.map((index) => {
          const along = points[base][index]!;
          if (Number.isNaN(along + low[index]! + high[index]!)) return "";
          const ends = clipSegment(point(view, along, low[index]!), point(view, along, high[index]!), area);
          return ends ? bar(ends) : "";
        });
        return painted(bars.join(""), undefined, strokeOf(color, plot.linewidth));
      }),
  };
}
