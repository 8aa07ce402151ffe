import { unpackColor } from "../../../model/color.js";
import type { Item, Stroke } from "../../../model/drawing.js";
import { group } from "../../../model/drawing.js";
import { faded } from "../../../model/figure/colors.js";
import type { PlotOf } from "../../../model/figure/plots/index.js";
import type { Point } from "../../../model/geometry.js";
import { fadedScale, paintsOf } from "../colors.js";
import { runsOf, strokeRuns, surroundings } from "../polyline.js";
import { strokeOf } from "../shapes.js";
import type { PlotStage, Plotted } from "../stage.js";
import type { View } from "../view.js";
import { extentsOf, pointsOf } from "./points.js";
import { lineSwatch } from "./swatches.js";

/** A line whose colour changes is drawn in steps of about this many pt, up to this many in all. */
const STEP = 2;
const MOST_STEPS = 20_000;

interface Line {
  x: Float64Array;
  y: Float64Array;
  /** The colour a share of the way from a point to the next. */
  colorAt(index: number, share: number): number;
}

/** Runs of one colour each, with round ends that hide their joints. */
function blended({ x, y, colorAt }: Line, view: View, stroke: Stroke): Item[] {
  const area = surroundings(view, stroke.width);
  const runs: { color: number; points: Point[] }[] = [];
  const between = (ends: Float64Array, index: number, share: number): number =>
    ends[index]! * (1 - share) + ends[index + 1]! * share;
  for (let index = 0; index + 1 < x.length; index++) {
    const length = Math.hypot(
      view.x(x[index + 1]!) - view.x(x[index]!),
      view.y(y[index + 1]!) - view.y(y[index]!),
    );
    const steps = Math.ceil(Math.min(stroke.dash ? 1 : length / STEP, 256, MOST_STEPS / x.length, length));
    for (let step = 0; step < steps; step++) {
      const shares = [step / steps, (step + 1) / steps];
      const [across, up] = [x, y].map((ends) => shares.map((share) => between(ends, index, share)));
      const [points] = runsOf(across!, up!, view, area);
      if (!points) continue;
      const color = colorAt(index, (step + 0.5) / steps);
      const last = runs.at(-1);
      if (last?.color === color && String(last.points.at(-1)) === String(points[0]))
        last.points.push(points[1]!);
      else runs.push({ color, points });
    }
  }
  const cap = stroke.dash ? "butt" : "round";
  return runs.flatMap(({ color, points }) =>
    strokeRuns([points], { ...stroke, paint: unpackColor(color), cap }),
  );
}

export function lines(plot: PlotOf<"lines">, stage: PlotStage): Plotted {
  const { pointer } = stage;
  const { x, y } = pointsOf(plot, stage);
  const varies = Array.isArray(plot.color);
  // The steps of a line whose colour varies overlap, so its opacity must apply to the whole.
  const paints = paintsOf(plot.color, { ...plot, alpha: 1 }, `${pointer}/color`);
  const stroke = {
    ...strokeOf(faded(paints.one, plot.alpha), plot.linewidth, plot.linestyle),
    cap: plot.linecap,
    join: plot.joinstyle,
    miterLimit: 2,
  };
  const colorAt = (index: number, share: number): number =>
    paints.blend!([index, index + 1], [1 - share, share]);
  return {
    extent: extentsOf({ x, y }),
    colors: paints.scale && fadedScale(paints.scale, plot.alpha),
    swatch: (box) => lineSwatch(box, stroke),
    draw: (view) =>
      varies
        ? [group(blended({ x, y, colorAt }, view, stroke), { opacity: plot.alpha })]
        : strokeRuns(runsOf(x, y, view, surroundings(view, stroke.width)), stroke),
  };
}
