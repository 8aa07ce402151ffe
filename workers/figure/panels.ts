/** The data side of a figure's axes: their plots and limits, and finding them by name. */
import type { Axis, Dimension } from "../../model/figure/blocks/axis.js";
import { DIMENSIONS } from "../../model/figure/blocks/axis.js";
import type { Grid } from "../../model/figure/blocks/index.js";
import type { AxisName } from "../../model/figure/blocks/legend.js";
import type { Plot } from "../../model/figure/plots/index.js";
import type { Box } from "../../model/geometry.js";
import { excerpt, Problem } from "../../model/problem.js";
import { didYouMean } from "../../model/schema/suggest.js";
import { preparePlot } from "./plots/index.js";
import type { RangeSpec } from "./range.js";
import { Range } from "./range.js";
import type { Plotted, Stage } from "./stage.js";
import { extentOf } from "./view.js";

/** A plot in its axis. */
export interface Layer extends Plotted {
  spec: Plot;
  pointer: string;
}

/** An Axis as other blocks see it. */
export interface Panel {
  spec: Axis;
  pointer: string;
  layers: Layer[];
  ranges: Record<Dimension, Range>;
  /** Its plotting area in the latest layout. */
  area?: Box;
}

type Unranged = Omit<Panel, "ranges">;

function panelsIn({ blocks }: Grid, parent: string, stage: Stage): Unranged[] {
  return blocks.flatMap((spec, index) => {
    const pointer = `${parent}/blocks/${index}`;
    if (spec.type === "GridLayout") return panelsIn(spec, pointer, stage);
    if (spec.type !== "Axis") return [];
    const scales = { x: spec.xscale, y: spec.yscale };
    const layers = spec.plots.map((plot, order) => {
      const place = { pointer: `${pointer}/plots/${order}` };
      return { ...preparePlot(plot, { ...stage, ...place, scales }), ...place, spec: plot };
    });
    return [{ spec, pointer, layers }];
  });
}

/** The one of `candidates` with this id. */
export function byId<T extends { spec: object }>(
  candidates: T[],
  id: string,
  noun: string,
  pointer: string,
): T {
  const ids = candidates.map(({ spec }) => ("id" in spec ? String(spec.id) : undefined));
  const found = candidates.filter((_, index) => ids[index] === id);
  if (found.length === 1) return found[0]!;
  const known = ids.filter((each) => each !== undefined);
  const detail = `${found.length > 1 ? "More than one" : "No"} ${noun} has the id "${excerpt(id)}".`;
  throw new Problem("invalid_document", detail + (found.length > 1 ? "" : didYouMean(id, known)), {
    pointer,
    hint: `Give one ${noun} that \`id\`.`,
  });
}

export function findPanel<P extends Unranged>(panels: P[], name: AxisName, pointer: string): P {
  if (typeof name === "string") return byId(panels, name, "Axis", pointer);
  const found = panels.find((panel) => panel.pointer === `/blocks/${name}`);
  if (found) return found;
  throw new Problem("invalid_document", `Block ${name} of the figure is not an Axis.`, {
    pointer,
    hint: "Count `blocks` from 0, or give the axis an `id` and use that.",
  });
}

/** The group of linked axes that each axis is in. */
function linkGroups(panels: Unranged[], dimension: Dimension, { figure }: Stage): Map<Unranged, Unranged[]> {
  const groups = new Map(panels.map((panel) => [panel, [panel]]));
  for (const field of [`link${dimension}axes`, "linkaxes"] as const) {
    const links = figure[field];
    const pointer = `/${field}`;
    const lists =
      links === true ? [panels] : links.map((names) => names.map((name) => findPanel(panels, name, pointer)));
    for (const list of lists) {
      const joined = [...new Set(list.flatMap((panel) => groups.get(panel)!))];
      const scales = new Set(joined.map(({ spec }) => spec[`${dimension}scale`]));
      if (scales.size > 1) {
        const detail = `Linked axes must have one ${dimension}scale, not ${[...scales].join(" and ")}.`;
        throw new Problem("invalid_document", detail, { pointer });
      }
      for (const panel of joined) groups.set(panel, joined);
    }
  }
  return groups;
}

/** The plots that are drawn. A teximg's `visible` may be an array, which its labels obey one by one. */
export function shownLayers({ layers }: Unranged): Layer[] {
  return layers.filter(({ spec }) => spec.visible !== false);
}

function rangeSpec(panel: Unranged, dimension: Dimension): RangeSpec {
  const { spec } = panel;
  return {
    scale: spec[`${dimension}scale`],
    given: dimension === "x" ? spec.limits.slice(0, 2) : spec.limits.slice(2),
    margin: spec[`${dimension}autolimitmargin`],
    extent: extentOf(...shownLayers(panel).map(({ extent }) => extent[dimension])),
  };
}

/** Every axis of the figure, in order. */
export function preparePanels(stage: Stage): Panel[] {
  const panels = panelsIn(stage.figure, "", stage);
  const [x, y] = DIMENSIONS.map((dimension) => {
    const groups = linkGroups(panels, dimension, stage);
    const ranges = new Map(
      [...new Set(groups.values())].map((group) => [
        group,
        new Range(group.map((each) => rangeSpec(each, dimension))),
      ]),
    );
    return panels.map((panel) => ranges.get(groups.get(panel)!)!);
  });
  return panels.map((panel, index) => ({ ...panel, ranges: { x: x![index]!, y: y![index]! } }));
}

/** The axes that are in the same grid as the block at `pointer`, or in grids within it. */
export function panelsBeside(panels: Panel[], pointer: string): Panel[] {
  const grid = pointer.replace(/\d+$/, "");
  return panels.filter((panel) => panel.pointer.startsWith(grid));
}
