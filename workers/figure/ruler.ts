/** The ticks, tick labels and label along one side of an Axis or a Colorbar. */
import type { Item } from "../../model/drawing.js";
import type { Ruler as RulerSpec } from "../../model/figure/ruler.js";
import type { Sides } from "../../model/figure/sizes.js";
import type { Box, Point } from "../../model/geometry.js";
import { unionOf } from "../../model/geometry.js";
import { warning } from "../../model/problem.js";
import type { ScaleName } from "../../model/scales.js";
import { fractionAlong } from "../../model/scales.js";
import type { Placed } from "../overlay/place.js";
import type { Pending } from "./labels.js";
import { tickLabels } from "./numerals.js";
import { painted, strokeOf, through } from "./shapes.js";
import type { Side } from "./sides.js";
import { isLevel, OPPOSITE, overhang, pointOn, SIDE_INDEX } from "./sides.js";
import type { Stage } from "./stage.js";
import type { Text } from "./text.js";
import { inked, itemsOf, lineOf, put } from "./text.js";
import type { SetLabel } from "./tick-labels.js";
import { collide, setTickLabels } from "./tick-labels.js";
import type { Chosen, Limits } from "./ticks.js";
import { automaticTicks, minorTicks, within } from "./ticks.js";

export interface RulerOptions {
  side: Side;
  scale: ScaleName;
  /** What its fields start with in the request. */
  prefix: string;
}

interface Tick {
  value: number;
  /** From the left or bottom end, 0 to 1. */
  share: number;
  label: Pending | undefined;
}

export class Ruler {
  /** The ticks within the limits. Of automatic ones, some may be left out for want of room. */
  private all: Tick[] = [];
  private chosen: Chosen = { values: [] };
  private ends: Limits = [0, 1];
  private rotation: number;
  private readonly label: Text | undefined;
  private readonly givenLabels: Pending[] | undefined;
  /** Those that are drawn. */
  private ticks: Tick[] = [];

  constructor(
    private readonly spec: RulerSpec,
    private readonly options: RulerOptions,
    private readonly stage: Stage,
  ) {
    const { label, labelvisible, labelsize, labelcolor, ticks } = spec;
    const drawing = label && labelvisible && stage.labels.want(label, this.pointer("label"));
    this.label = drawing ? { drawing, size: labelsize, color: labelcolor } : undefined;
    this.givenLabels = ("values" in ticks && spec.ticklabelsvisible ? ticks.labels : undefined)?.map(
      (each, index) => stage.labels.want(each, this.pointer(`ticks/1/${index}`)),
    );
    this.rotation = spec.ticklabelrotation ?? 0;
  }

  /** Chooses ticks for the values at its left or bottom end and its other end, and asks for their labels. */
  span(ends: Limits): void {
    const { ticks, tickformat, ticklabelsvisible } = this.spec;
    const { scale } = this.options;
    this.ends = ends;
    const offered: Chosen = "values" in ticks ? ticks : automaticTicks(ticks, this.limits, scale);
    const shown = offered.values.flatMap((value, index) =>
      within(value, this.limits, scale) ? [index] : [],
    );
    this.chosen = { ...offered, values: shown.map((index) => offered.values[index]!) };
    const { language } = this.stage.figure;
    const wording = { ...ticks, language, format: tickformat, even: scale === "identity" };
    const place = this.pointer(tickformat ? "tickformat" : "ticks");
    const labels = this.givenLabels
      ? shown.map((index) => this.givenLabels![index])
      : ticklabelsvisible
        ? tickLabels(this.chosen, wording).map((text) => this.stage.labels.write(text, place))
        : [];
    this.all = this.chosen.values.map((value, index) => ({
      value,
      share: this.shareOf(value),
      label: labels[index],
    }));
    this.ticks = this.all;
  }

  /** Keeps tick labels apart on a box of this size: automatic ones are thinned, and given ones turned. */
  adapt(box: Box): void {
    const { ticks, ticklabelrotation } = this.spec;
    const crowded = (): boolean => collide(this.tickLabels(box), this.options.side, this.rotation);
    if ("n" in ticks) {
      const anchor = Math.max(
        0,
        this.all.findIndex(({ value }) => value === 0),
      );
      this.ticks = this.all;
      for (let stride = 2; this.ticks.length > 1 && crowded(); stride++) {
        const from = (first: number): Tick[] => this.all.filter((_, index) => (index - first) % stride === 0);
        this.ticks = from(anchor).length > 1 ? from(anchor) : from(0);
      }
    } else if (ticklabelrotation === undefined && isLevel(this.options.side)) {
      for (const angle of [Math.PI / 4, Math.PI / 2])
        if (this.rotation < angle && crowded()) this.rotation = angle;
    }
  }

  /** Where its ticks are: from the left or bottom end, 0 to 1. */
  get shares(): number[] {
    return this.ticks.map(({ share }) => share);
  }

  get minorShares(): number[] {
    const major = { ...this.chosen, values: this.ticks.map(({ value }) => value) };
    const { scale } = this.options;
    return minorTicks(major, this.spec.minorticks, { limits: this.limits, scale }).map((each) =>
      this.shareOf(each),
    );
  }

  /** The length that its label takes along the side. */
  get labelLength(): number {
    const label = this.placeLabel({ x: 0, y: 0, width: 0, height: 0 }, [0, 0, 0, 0]);
    return label?.box[isLevel(this.options.side) ? "width" : "height"] ?? 0;
  }

  /** How far it reaches beyond each side of a box, less the slack where only a tick label's end does. */
  protrusions(box: Box): Sides {
    const { side } = this.options;
    const sides = this.tickLabelOverhang(box).map((reach) => Math.max(0, reach - this.stage.slack)) as Sides;
    sides[SIDE_INDEX[OPPOSITE[side]]] = this.spec.ticksmirrored ? this.markReach : 0;
    sides[SIDE_INDEX[side]] = this.label
      ? this.labelDistance(box) + this.labelDepth
      : this.tickLabelReach(box);
    return sides;
  }

  /** `room` is how far the label may reach beyond the box. */
  draw(box: Box, room: Sides): { items: Item[]; covers: Box[] } {
    const { spec } = this;
    const labels = this.tickLabels(box);
    if (collide(labels, this.options.side, this.rotation, 0)) {
      const hint = "Give fewer ticks, turn their labels, or enlarge the figure.";
      this.stage.warnings.push(warning("Tick labels overlap.", { pointer: this.pointer("ticks"), hint }));
    }
    const label = this.placeLabel(box, room);
    const placed: Placed[] = label ? [...labels, label] : labels;
    const marks = [
      ...(spec.minorticksvisible ? this.marks(box, this.minorShares, "minortick") : []),
      ...(spec.ticksvisible ? this.marks(box, this.shares, "tick") : []),
    ];
    return { items: [...marks, ...itemsOf(placed)], covers: placed.map((each) => each.box) };
  }

  private get limits(): Limits {
    return [Math.min(...this.ends), Math.max(...this.ends)];
  }

  private pointer(field: string): string {
    return `${this.stage.pointer}/${this.options.prefix}${field}`;
  }

  private shareOf(value: number): number {
    return fractionAlong(this.options.scale, ...this.ends, value);
  }

  private marks(box: Box, shares: number[], kind: "tick" | "minortick"): Item[] {
    const { spec } = this;
    const { side } = this.options;
    const [size, align] = [spec[`${kind}size`], spec[`${kind}align`]];
    const lines = (spec.ticksmirrored ? [side, OPPOSITE[side]] : [side]).flatMap((each) =>
      shares.map((share) => through([-align, 1 - align].map((end) => pointOn(box, each, share, end * size)))),
    );
    return painted(lines.join(""), undefined, strokeOf(inked(spec[`${kind}color`]), spec[`${kind}width`]));
  }

  private get markReach(): number {
    const { spec } = this;
    return Math.max(
      spec.ticksvisible ? spec.ticksize * (1 - spec.tickalign) : 0,
      spec.minorticksvisible ? spec.minorticksize * (1 - spec.minortickalign) : 0,
    );
  }

  private tickLabels(box: Box): SetLabel[] {
    const { ticklabelsize: size, ticklabelcolor: color, ticklabelpad } = this.spec;
    const { side } = this.options;
    const distance = this.markReach + ticklabelpad + 1;
    const labelled = this.ticks.flatMap(({ label: drawing, share }) =>
      drawing ? [{ text: { drawing, size, color }, at: pointOn(box, side, share, distance) }] : [],
    );
    return setTickLabels(labelled, side, this.rotation);
  }

  private tickLabelOverhang(box: Box): Sides {
    return overhang(unionOf([box, ...this.tickLabels(box).map((label) => label.box)])!, box);
  }

  private tickLabelReach(box: Box): number {
    const { ticklabelspace, ticklabelpad } = this.spec;
    if (ticklabelspace !== undefined) return this.markReach + ticklabelpad + ticklabelspace;
    return Math.max(this.markReach, this.tickLabelOverhang(box)[SIDE_INDEX[this.options.side]]);
  }

  private labelDistance(box: Box): number {
    return this.tickLabelReach(box) + this.spec.labelpadding;
  }

  private get labelDepth(): number {
    const { labelrotation: rotation } = this.spec;
    const { ascent, descent } = lineOf(this.label!);
    if (rotation === undefined) return ascent + descent;
    return put(this.label!, [0, 0], { rotation }).box[isLevel(this.options.side) ? "height" : "width"];
  }

  private placeLabel(box: Box, room: Sides): Placed | undefined {
    const { label } = this;
    if (!label) return undefined;
    const { side } = this.options;
    const { labelrotation } = this.spec;
    const { ascent, descent } = lineOf(label);
    const rotation = labelrotation ?? (isLevel(side) ? 0 : Math.PI / 2);
    const inset =
      labelrotation !== undefined
        ? this.labelDepth / 2
        : side === "bottom" || side === "right"
          ? ascent
          : descent;
    const [x, y] = pointOn(box, side, 0.5, this.labelDistance(box) + inset);
    const at = (point: Point): Placed =>
      put(label, point, { rotation, align: ["center", labelrotation === undefined ? "baseline" : "center"] });
    const { width, height } = at([x, y]).box;
    return isLevel(side)
      ? at([x + slide(width - box.width, room[0], room[1]), y])
      : at([x, y + slide(height - box.height, room[3], room[2])]);
  }
}

/** How far a centred label that is `excess` longer than its side must move to stay within the room at both ends. */
function slide(excess: number, before: number, after: number): number {
  return Math.max(0, excess / 2 - before) - Math.max(0, excess / 2 - after);
}
