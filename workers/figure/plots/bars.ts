/** The rectangles of a barplot or a hist. */
import type { Stroke } from "../../../model/drawing.js";
import type { ScaleName } from "../../../model/scales.js";
import { SCALES } from "../../../model/scales.js";
import type { Paints } from "../colors.js";
import { colorRuns } from "../colors.js";
import { surroundings } from "../polyline.js";
import { painted, ringPath } from "../shapes.js";
import type { Plotted } from "../stage.js";
import { extentOf } from "../view.js";
import type { Orientation } from "./points.js";
import { patchSwatch } from "./swatches.js";

/** The positions of each bar's sides and ends; NaN where there is no bar. */
export type Bars = Record<"left" | "right" | "foot" | "head", Float64Array>;

/** Where bars start: at 0, or on a scale that has no 0 at half the least of their values. */
export function groundOf(values: number[], scale: ScaleName): number {
  if (Number.isFinite(SCALES[scale].forward(0))) return 0;
  return (extentOf(values.filter((value) => value > 0))?.[0] ?? 1) / 2;
}

export function plotBars(
  bars: Bars,
  { extent, point }: Orientation,
  look: { paints: Paints; stroke: Stroke },
): Plotted {
  const { left, right, foot, head } = bars;
  const { paints, stroke } = look;
  return {
    extent: extent([left, right], [foot, head]),
    colors: paints.scale,
    swatch: (box) => patchSwatch(box, paints.one, stroke),
    draw: (view) =>
      colorRuns(paints, left.length).flatMap(({ color, indices }) => {
        const rings = indices.map((index) => {
          const [from, to] = [left[index]!, right[index]!];
          // All the same way round, so that bars which overlap in one path leave no hole.
          const [low, high] = [Math.min(foot[index]!, head[index]!), Math.max(foot[index]!, head[index]!)];
          if (Number.isNaN(from + to + low)) return "";
          const corners = [
            point(view, from, low),
            point(view, to, low),
            point(view, to, high),
            point(view, from, high),
          ];
          return ringPath(corners, surroundings(view, stroke.width));
        });
        return painted(rings.join(""), color, stroke);
      }),
  };
}
