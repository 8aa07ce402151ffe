import type { Item } from "../../../model/drawing.js";
import { group } from "../../../model/drawing.js";
import type { Axis, Dimension } from "../../../model/figure/blocks/axis.js";
import { dimensionOf, DIMENSIONS } from "../../../model/figure/blocks/axis.js";
import type { Sides } from "../../../model/figure/sizes.js";
import type { Box } from "../../../model/geometry.js";
import { boxPath, grow, unionOf } from "../../../model/geometry.js";
import type { Demand } from "../layout/grid.js";
import type { Panel } from "../panels.js";
import { shownLayers } from "../panels.js";
import { Ruler } from "../ruler.js";
import { filledBox } from "../shapes.js";
import { overhang } from "../sides.js";
import type { Drawn, Prepared, Stage } from "../stage.js";
import { itemsOf } from "../text.js";
import type { Limits } from "../ticks.js";
import type { View } from "../view.js";
import { mapping } from "../view.js";
import { annotate } from "./axis-labels.js";
import { gridLines, spines, Titles } from "./axis-frame.js";
import type { Key } from "./legend.js";
import { prepareKey } from "./legend.js";

/** The smallest plotting area, in pt. The figure grows rather than go below it. */
const LEAST = 12;

/** Kept between a plot's labels and the spines. */
const CLEARANCE = 3;

class AxisBlock implements Prepared {
  private readonly spec: Axis;
  private readonly rulers: Record<Dimension, Ruler>;
  private readonly titles: Titles;
  private readonly key: Key | undefined;

  constructor(
    private readonly panel: Panel,
    private readonly stage: Stage,
  ) {
    const spec = (this.spec = panel.spec);
    const ruler = (prefix: Dimension): Ruler => {
      const options = { side: spec[`${prefix}axisposition`], scale: spec[`${prefix}scale`], prefix };
      return new Ruler(dimensionOf(spec, prefix), options, stage);
    };
    this.rulers = { x: ruler("x"), y: ruler("y") };
    this.titles = new Titles(spec, stage);
    this.key =
      spec.axislegend &&
      prepareKey(spec.axislegend, [panel], { ...stage, pointer: `${stage.pointer}/axislegend` });
    this.retick();
  }

  retick(): void {
    for (const dimension of DIMENSIONS) this.rulers[dimension].span(this.ends(dimension, "limits"));
  }

  demand(): Demand {
    const [width, height] = this.stage.figure.size;
    const area = this.panel.area ?? { x: 0, y: 0, width, height };
    if (this.panel.area) for (const dimension of DIMENSIONS) this.rulers[dimension].adapt(area);
    const protrusions = this.protrusions(area);
    const [left, right, bottom, top] = this.room(protrusions);
    const across = Math.max(this.titles.width, this.rulers.x.labelLength) - left - right;
    const up = this.rulers.y.labelLength - bottom - top;
    return { protrusions, least: [Math.max(LEAST, across), Math.max(LEAST, up)] };
  }

  adapt(box: Box): void {
    // Wider limits move the labels that they make room for, so this takes a few steps.
    for (let step = 0; step < 4; step++) this.makeRoom(this.areaIn(box));
    this.matchAspect(this.areaIn(box));
    this.panel.area = this.areaIn(box);
  }

  async draw(box: Box): Promise<Drawn> {
    const { spec, rulers, panel } = this;
    const area = (panel.area = this.areaIn(box));
    const view = this.viewOf(area);
    const spare = overhang(box, area);
    const room = this.room(this.protrusions(area)).map((reach, side) => reach + spare[side]!) as Sides;
    const plots: Item[][] = [];
    for (const layer of shownLayers(panel)) plots.push(await layer.draw(view));
    const sides = DIMENSIONS.map((dimension) => rulers[dimension].draw(area, room));
    const titles = this.titles.place(area, this.rulerProtrusions(area)[3], room);
    const key = this.key?.drawInside(area);
    const plotted = group(plots.flat(), { clip: boxPath(area) });
    const notes = await annotate(panel, { view, ink: [plotted, ...(key?.items ?? [])] }, this.stage);
    const grids = DIMENSIONS.flatMap((dimension) =>
      gridLines(area, spec[`${dimension}axisposition`], {
        spec: dimensionOf(spec, dimension),
        ruler: rulers[dimension],
      }),
    );
    const limits = DIMENSIONS.flatMap((dimension) => this.ends(dimension, "limits"));
    return {
      ground: filledBox(area, spec.backgroundcolor),
      grid: grids,
      items: [
        plotted,
        ...spines(spec, area, rulers),
        ...itemsOf([...sides, ...titles, notes]),
        ...(key?.items ?? []),
      ],
      report: { ...area, limits, xscale: spec.xscale, yscale: spec.yscale },
      placements: notes.placements,
      covers: [
        ...[...sides, notes].flatMap(({ covers }) => covers),
        ...titles.map((title) => title.box),
        ...(key ? [key.report] : []),
      ],
    };
  }

  /** At the left or bottom edge, then at the other. */
  private ends(dimension: Dimension, as: "limits" | "positions"): Limits {
    const ends = this.panel.ranges[dimension][as];
    return this.spec[`${dimension}reversed`] ? [ends[1], ends[0]] : ends;
  }

  private viewOf(box: Box): View {
    return {
      box,
      x: mapping(this.ends("x", "positions"), box.x, box.width),
      y: mapping(this.ends("y", "positions"), box.y + box.height, -box.height),
    };
  }

  /** The plotting area: the box, or as much of it as has the axis's `aspect`. */
  private areaIn(box: Box): Box {
    const { aspect, halign, valign } = this.spec;
    if (aspect === undefined) return box;
    const { x, y } = this.panel.ranges;
    const ratio = aspect === "data" ? Math.min(1e4, Math.max(1e-4, x.span / y.span)) : aspect;
    const width = Math.min(box.width, box.height * ratio);
    const height = width / ratio;
    return {
      x: box.x + halign * (box.width - width),
      y: box.y + (1 - valign) * (box.height - height),
      width,
      height,
    };
  }

  private rulerProtrusions(area: Box): Sides {
    const [x, y] = [this.rulers.x.protrusions(area), this.rulers.y.protrusions(area)];
    return x.map((reach, side) => Math.max(reach, y[side]!)) as Sides;
  }

  private protrusions(area: Box): Sides {
    const [left, right, bottom, top] = this.rulerProtrusions(area);
    return [left, right, bottom, top + this.titles.height];
  }

  /** How far a label may reach beyond each side of the area. */
  private room(protrusions: Sides): Sides {
    return protrusions.map((reach) => reach + this.stage.slack) as Sides;
  }

  /** Widens automatic limits until the plots' own labels are inside the area, a step at a time. */
  private makeRoom(area: Box): void {
    const view = this.viewOf(area);
    const reach = unionOf(shownLayers(this.panel).flatMap((layer) => layer.reach?.(view) ?? []));
    if (!reach || area.width <= 0 || area.height <= 0) return;
    const { x, y, width, height } = grow(reach, CLEARANCE);
    const bottom = area.y + area.height;
    const shares = {
      x: [x, x + width].map((edge) => (edge - area.x) / area.width),
      y: [y + height, y].map((edge) => (bottom - edge) / area.height),
    };
    for (const dimension of DIMENSIONS) {
      const [from, to] = this.ends(dimension, "positions");
      const ends = shares[dimension].map(
        (share) => from + Math.max(-0.05, Math.min(1.05, share)) * (to - from),
      );
      this.panel.ranges[dimension].cover([Math.min(...ends), Math.max(...ends)]);
    }
  }

  private matchAspect({ width, height }: Box): void {
    const { autolimitaspect } = this.spec;
    if (autolimitaspect === undefined || width <= 0 || height <= 0) return;
    const { x, y } = this.panel.ranges;
    const ratio = width / height / autolimitaspect;
    for (const [range, span] of [
      [x, y.span * ratio],
      [y, x.span / ratio],
    ] as const) {
      const middle = (range.positions[0] + range.positions[1]) / 2;
      range.cover([middle - span / 2, middle + span / 2]);
    }
  }
}

export function axis(spec: Axis, stage: Stage, panels: Panel[]): Prepared {
  return new AxisBlock(
    panels.find((panel) => panel.spec === spec)!,
    stage,
  );
}
