/** The table from a plot's type to what draws it. */
import type { Plot, PlotOf } from "../../../model/figure/plots/index.js";
import type { PlotStage, Plotted } from "../stage.js";
import { band } from "./band.js";
import { barplot } from "./barplot.js";
import { errorbars } from "./errorbars.js";
import { graphplot } from "./graphplot.js";
import { heatmap } from "./heatmap.js";
import { hexbin } from "./hexbin.js";
import { hist } from "./hist.js";
import { image } from "./image.js";
import { lines } from "./lines.js";
import { mesh } from "./mesh.js";
import { poly } from "./poly.js";
import { scatter } from "./scatter.js";
import { teximg } from "./teximg.js";
import { tricontourf } from "./tricontourf.js";

type Plotter<P> = (plot: P, stage: PlotStage) => Plotted;

const PLOTS: { [Name in Plot["type"]]: Plotter<PlotOf<Name>> } = {
  lines,
  scatter,
  band,
  errorbars,
  barplot,
  hist,
  heatmap,
  image,
  poly,
  teximg,
  hexbin,
  tricontourf,
  mesh,
  graphplot,
};

export function preparePlot(plot: Plot, stage: PlotStage): Plotted {
  return (PLOTS[plot.type] as Plotter<Plot>)(plot, stage);
}
