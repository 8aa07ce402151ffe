import { expandLabel } from "../../../model/documents/placed-label.js";
import { isLabel } from "../../../model/figure/part.js";
import type { PlotOf } from "../../../model/figure/plots/index.js";
import type { PlotStage, Plotted } from "../stage.js";
import type { Limits } from "../ticks.js";
import { extentOf, positionOf } from "../view.js";

export function teximg(plot: PlotOf<"teximg">, { pointer, scales, labels, figure }: PlotStage): Plotted {
  const placed = expandLabel(plot, pointer).map((given) => {
    const size = isLabel(given.tex, figure.language) && { fontsize: figure.fontsize };
    const label = { ...size, ...given };
    return { label, result: labels.attempt(label.tex, label.pointers.tex) };
  });
  const inData = placed.map(({ label }) => label).filter(({ space, visible }) => space === "data" && visible);
  const extent = (side: "x" | "y", at: 0 | 1): Limits | undefined =>
    extentOf(
      inData.map(({ position, pointers }) =>
        positionOf(position[at], scales[side], () => `${pointers.position}/${at}`),
      ),
    );
  return { extent: { x: extent("x", 0), y: extent("y", 1) }, placed, swatch: () => [], draw: () => [] };
}
