/** The parts of an Axis that hold no data: titles, grid lines and spines. */
import type { Item } from "../../../model/drawing.js";
import type { Axis, DimensionSpec } from "../../../model/figure/blocks/axis.js";
import { SIDES } from "../../../model/figure/blocks/axis.js";
import type { Sides } from "../../../model/figure/sizes.js";
import { fractionOf } from "../../../model/figure/sizes.js";
import type { Box } from "../../../model/geometry.js";
import type { Placed } from "../../overlay/place.js";
import type { Ruler } from "../ruler.js";
import { painted, strokeOf, through } from "../shapes.js";
import type { Side } from "../sides.js";
import { isLevel, OPPOSITE, pointOn } from "../sides.js";
import type { Stage } from "../stage.js";
import type { Text } from "../text.js";
import { inked, lineOf, put } from "../text.js";
import { extentOf } from "../view.js";

export class Titles {
  /** From the bottom up, each with the gap below it. */
  private readonly lines: { text: Text; gap: number }[] = [];

  constructor(
    private readonly axis: Axis,
    { labels, pointer }: Stage,
  ) {
    for (const name of ["subtitle", "title"] as const) {
      const document = axis[name];
      if (!document || !axis[`${name}visible`]) continue;
      const drawing = labels.want(document, `${pointer}/${name}`);
      const text = { drawing, size: axis[`${name}size`], color: axis[`${name}color`] };
      this.lines.push({ text, gap: this.lines.length === 0 ? axis.titlegap : axis.subtitlegap });
    }
  }

  get width(): number {
    return Math.max(0, ...this.lines.map(({ text }) => lineOf(text).width));
  }

  get height(): number {
    return this.lines.reduce(
      (sum, { text, gap }) => sum + gap + lineOf(text).ascent + lineOf(text).descent,
      0,
    );
  }

  /** Above the point `above` pt over the area. A long title slides to stay within `room` beyond its ends. */
  place(area: Box, above: number, [left, right]: Sides): Placed[] {
    let top = area.y - above;
    return this.lines.map(({ text, gap }) => {
      const { width, ascent, descent } = lineOf(text);
      const aligned = area.x + fractionOf(this.axis.titlealign) * (area.width - width);
      const x = Math.max(area.x - left, Math.min(aligned, area.x + area.width + right - width));
      top -= gap + descent + ascent;
      return put(text, [x, top + ascent], { align: ["left", "baseline"] });
    });
  }
}

export function gridLines(
  area: Box,
  side: Side,
  { spec, ruler }: { spec: DimensionSpec; ruler: Ruler },
): Item[] {
  return (["minorgrid", "grid"] as const).flatMap((kind) => {
    if (!spec[`${kind}visible`]) return [];
    const shares = kind === "grid" ? ruler.shares : ruler.minorShares;
    const lines = shares.map((share) =>
      through([pointOn(area, side, share), pointOn(area, OPPOSITE[side], share)]),
    );
    return painted(
      lines.join(""),
      undefined,
      strokeOf(spec[`${kind}color`], spec[`${kind}width`], spec[`${kind}style`]),
    );
  });
}

export function spines(axis: Axis, area: Box, rulers: Record<"x" | "y", Ruler>): Item[] {
  return SIDES.filter((side) => axis[`${side}spinevisible`]).flatMap((side) => {
    const dimension = isLevel(side) ? "x" : "y";
    const trimmed = axis[`${dimension}trimspine`] && axis[`${dimension}axisposition`] === side;
    const ends = (trimmed && extentOf(rulers[dimension].shares)) || [0, 1];
    const stroke = { ...strokeOf(inked(axis[`${side}spinecolor`]), axis.spinewidth), cap: "square" as const };
    return painted(through(ends.map((share) => pointOn(area, side, share))), undefined, stroke);
  });
}
