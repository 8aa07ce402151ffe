/** The table of plots. Each is drawn by the file of the same name in workers/figure/plots. */
import type { Static } from "@sinclair/typebox";
import { Type } from "@sinclair/typebox";
import { PALETTE } from "../colors.js";
import type { NormalOf, Scope } from "../part.js";
import { at, normalisePart } from "../part.js";
import type { Cycle } from "./common.js";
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

const PLOTS = [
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
];

export type Plot = NormalOf<(typeof PLOTS)[number]>;
/** A plot as a client writes it. */
export type PlotInput = Static<(typeof PLOTS)[number]["schema"]>;
export type PlotOf<Name extends Plot["type"]> = Extract<Plot, { type: Name }>;

export const PlotSchema = Type.Unsafe<{ type: string; [field: string]: unknown }>({
  anyOf: PLOTS.map(({ schema }) => schema),
});

/** The plots of one axis. As in Makie, each kind goes through the palette by itself. */
export function normalisePlots(plots: { type: string }[], scope: Scope): Plot[] {
  const used = new Map<string, number>();
  return plots.map((plot, index) => {
    const nextColor = (): string => {
      const count = used.get(plot.type) ?? 0;
      used.set(plot.type, count + 1);
      return PALETTE[count % PALETTE.length]!;
    };
    return normalisePart<Plot, Cycle>(PLOTS, plot, { ...at(scope, "plots", index), nextColor });
  });
}
