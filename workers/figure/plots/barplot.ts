import { max, min, pairs, range, sort } from "d3-array";
import { valueAt } from "../../../model/figure/data.js";
import type { PlotOf } from "../../../model/figure/plots/index.js";
import type { Placed } from "../../overlay/place.js";
import { paintsOf } from "../colors.js";
import type { Pending } from "../labels.js";
import { formatted, plainNumbers } from "../numerals.js";
import { outlineStroke } from "../shapes.js";
import type { PlotStage, Plotted } from "../stage.js";
import { itemsOf, put, putLevel } from "../text.js";
import type { View } from "../view.js";
import { positionsOf } from "../view.js";
import { groundOf, plotBars } from "./bars.js";
import { dataOf, orientationOf } from "./points.js";

type Barplot = PlotOf<"barplot">;

/** Each bar's two sides. */
function sidesOf(plot: Barplot, x: number[]): [number[], number[]] {
  const { dodge = 1, gap, dodge_gap } = plot;
  const distinct = sort(new Set(x.filter((value) => !Number.isNaN(value))));
  const { width = min(pairs(distinct, (a, b) => b - a)) ?? 1, n_dodge: slots = max([dodge].flat()) ?? 1 } =
    plot;
  const share = Math.max(0, 1 - (slots - 1) * dodge_gap) / slots;
  const side = (end: number): number[] =>
    x.map((centre, index) => {
      const start = (valueAt(dodge, index) - 1) * (share + dodge_gap) - 0.5;
      return centre + valueAt(width, index) * (1 - gap) * (start + end * share);
    });
  return [side(0), side(1)];
}

/** What lies under each bar of a stack. Positive and negative values pile up apart. */
function stacked({ stack, dodge = 1 }: Barplot, x: number[], y: number[]): number[] {
  const under = y.map(() => 0);
  const tops = new Map<string, number>();
  for (const index of stack ? sort(range(y.length), (each) => stack[each]) : []) {
    const pile = `${x[index]} ${valueAt(dodge, index)} ${y[index]! < 0}`;
    under[index] = tops.get(pile) ?? 0;
    tops.set(pile, under[index] + (y[index] || 0));
  }
  return under;
}

function labelsOf(
  plot: Barplot,
  values: Record<"x" | "y", number[]>,
  stage: PlotStage,
): (Pending | undefined)[] {
  const { bar_labels: given = [], label_formatter: format } = plot;
  const { labels, pointer, figure } = stage;
  if (Array.isArray(given))
    return given.map((label, index) => labels.want(label, `${pointer}/bar_labels/${index}`));
  return values[given].map((value) => {
    if (Number.isNaN(value)) return undefined;
    const text =
      format === undefined
        ? `$${plainNumbers([value], figure.language)[0]}$`
        : formatted(value, format, figure.language);
    return labels.write(text, `${pointer}/bar_labels`);
  });
}

export function barplot(plot: Barplot, stage: PlotStage): Plotted {
  const { pointer, scales } = stage;
  const orientation = orientationOf(plot.direction);
  const { base, rise, point } = orientation;
  const data = dataOf(plot, pointer);
  const [x, y] = [data.x, data.y].map((values) => values.map((value) => value ?? NaN)) as [
    number[],
    number[],
  ];
  const [left, right] = sidesOf(plot, x).map((side) =>
    positionsOf(side, scales[base], (index) => data.place("x", index)),
  ) as [Float64Array, Float64Array];
  const under = stacked(plot, x, y);
  const { fillto = groundOf(y, scales[rise]), offset } = plot;
  const heads = y.map((value, index) => value + under[index]! + valueAt(offset, index));
  const feet = under.map((below, index) => (below || valueAt(fillto, index)) + valueAt(offset, index));
  const head = positionsOf(heads, scales[rise], (index) => data.place("y", index));
  const foot = positionsOf(
    feet,
    scales[rise],
    Array.isArray(fillto) ? `${pointer}/fillto` : () => `${pointer}/fillto`,
  );
  const look = { paints: paintsOf(plot.color, plot, `${pointer}/color`), stroke: outlineStroke(plot) };
  const bars = plotBars({ left, right, foot, head }, orientation, look);
  const labels = labelsOf(plot, { x, y }, stage);

  const placeLabels = (view: View): Placed[] =>
    labels.flatMap((drawing, index) => {
      const middle = (left[index]! + right[index]!) / 2;
      if (!drawing || Number.isNaN(middle + head[index]!)) return [];
      const [across, down] = point(view, middle, head[index]!);
      const onward = head[index]! < foot[index]! ? -1 : 1;
      const way = Math.sign(
        view[rise](head[index]! + onward * (1 + Math.abs(head[index]!))) - view[rise](head[index]!),
      );
      const text = { drawing, size: plot.label_size, color: plot.label_color };
      if (rise === "x")
        return [putLevel(text, [across + way * plot.label_offset, down], way > 0 ? "left" : "right")];
      return [
        put(text, [across, down + way * plot.label_offset], {
          align: ["center", way > 0 ? "top" : "baseline"],
        }),
      ];
    });

  return {
    ...bars,
    reach: (view) => placeLabels(view).map(({ box }) => box),
    draw: async (view) => [...(await bars.draw(view)), ...itemsOf(placeLabels(view))],
  };
}
