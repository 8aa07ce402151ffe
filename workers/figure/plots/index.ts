/** The table from a plot's type to what draws it. */
import type { Plot, PlotOf } from "../../../model/figure/plots/index.js";
import type { PlotStage, Plotted } from "../stage.js";
import { lines } from "./lines.js";

type Plotter<P> = (plot: P, stage: PlotStage) => Plotted;

const PLOTS: { [Name in Plot["type"]]: Plotter<PlotOf<Name>> } = {
  lines,
};

export function preparePlot(plot: Plot, stage: PlotStage): Plotted {
  return (PLOTS[plot.type] as Plotter<Plot>)(plot, stage);
}
