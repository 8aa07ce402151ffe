/** What blocks and plots are given, and what they give back. */
import type { Figure } from "../../model/documents/figure.js";
import type { SingleLabel } from "../../model/documents/placed-label.js";
import type { Item } from "../../model/drawing.js";
import type { Dimension } from "../../model/figure/blocks/axis.js";
import type { Box } from "../../model/geometry.js";
import type { Diagnostic, Problem } from "../../model/problem.js";
import type { ScaleName } from "../../model/scales.js";
import type { WorkerSettings } from "../../model/settings.js";
import type { Typeset } from "../tasks/context.js";
import type { ColorScale } from "./colors.js";
import type { Labels } from "./labels.js";
import type { Demand } from "./layout/grid.js";
import type { Limits } from "./ticks.js";
import type { View } from "./view.js";

export interface Stage {
  figure: Figure;
  /** Where the block or plot stands in the request. */
  pointer: string;
  labels: Labels;
  warnings: Diagnostic[];
  settings: WorkerSettings;
  /** How far a label may reach into a gap or the padding. */
  slack: number;
}

export interface PlotStage extends Stage {
  scales: Record<Dimension, ScaleName>;
}

/** A plot that has read its data and asked for its labels. */
export interface Plotted {
  /** The positions that it covers. */
  extent: Record<Dimension, Limits | undefined>;
  colors?: ColorScale | undefined;
  /** The boxes of its labels and nodes, for which automatic limits make room. */
  reach?(view: View): Box[];
  /** Labels that its axis lays over all the plots. */
  placed?: { label: SingleLabel; result(): Typeset | Problem }[];
  /** Its symbol in a legend. */
  swatch(box: Box): Item[];
  draw(view: View): Item[] | Promise<Item[]>;
}

export interface Drawn {
  /** Painted before the items of any block, so that twin axes do not hide each other. */
  ground?: Item[];
  /** Painted next, for the same reason. */
  grid?: Item[];
  items: Item[];
  /** What the handle says of it. */
  report: Box & { limits?: number[]; xscale?: ScaleName; yscale?: ScaleName };
  /** Boxes that the canvas must hold, beside the block's own. */
  covers?: Box[];
  placements?: Box[];
}

/** A block that has asked for its labels. */
export interface Prepared {
  demand(): Demand;
  /** Learns its box in a trial layout, which may change its demand and its limits. */
  adapt?(box: Box): void;
  /** Chooses ticks for the limits as they now are, and asks for their labels. */
  retick?(): void;
  draw(box: Box): Drawn | Promise<Drawn>;
}
