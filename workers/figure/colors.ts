/** From a plot's `color` to the colour of each of its parts. Colours in bulk are packed as 0xRRGGBBAA. */
import { packColor, unpackColor } from "../../model/color.js";
import type { Color } from "../../model/drawing.js";
import type { Coloring, Mapping } from "../../model/figure/colors.js";
import { faded } from "../../model/figure/colors.js";
import type { ScaleName } from "../../model/scales.js";
import { colorTable, STEPS } from "./colormaps.js";
import { Range } from "./range.js";
import type { Limits } from "./ticks.js";
import { extentOf, positionOf, positionsOf } from "./view.js";

/** What a Colorbar shows. */
export interface ColorScale {
  scale: ScaleName;
  /** The values at the bar's start and end. */
  limits: Limits;
  /** From start to end. */
  colors: Color[];
  /** The values between which each colour stands; the colours blend evenly if there are none. */
  edges?: number[];
  lowclip?: Color | undefined;
  highclip?: Color | undefined;
}

export interface ColorMap {
  scale: ColorScale;
  /** The colour at a position on the colour scale. */
  at(position: number): number;
}

function fadePacked(color: number, alpha: number): number {
  return ((color & 0xffffff00) | Math.round((color & 0xff) * alpha)) >>> 0;
}

/** The colour scale of a plot that has this `alpha`. */
export function fadedScale(scale: ColorScale, alpha: number): ColorScale {
  const fade = (color: Color): Color => unpackColor(fadePacked(packColor(color), alpha));
  const { colors, lowclip, highclip } = scale;
  return {
    ...scale,
    colors: colors.map(fade),
    lowclip: lowclip && fade(lowclip),
    highclip: highclip && fade(highclip),
  };
}

export function colorMap(
  mapping: Omit<Mapping, "nan_color"> & { nan_color?: Color; alpha?: number },
  extent: Limits | undefined,
): ColorMap {
  const { colorscale: scale, colorrange = [null, null], lowclip, highclip, alpha = 1 } = mapping;
  const falling = (colorrange[0] ?? -Infinity) > (colorrange[1] ?? Infinity);
  const range = new Range([
    { scale, given: falling ? colorrange.toReversed() : colorrange, margin: [0, 0], extent },
  ]);
  const limits = (falling ? range.limits.toReversed() : range.limits) as Limits;
  const [from, to] = (falling ? range.positions.toReversed() : range.positions) as Limits;
  const plain = colorTable(mapping.colormap);
  const table = plain.map((color) => fadePacked(color, alpha));
  const [low, high, gap] = [lowclip, highclip, mapping.nan_color].map((color) =>
    color === undefined ? undefined : fadePacked(packColor(color), alpha),
  );
  return {
    scale: fadedScale({ scale, limits, colors: Array.from(plain, unpackColor), lowclip, highclip }, alpha),
    at(position) {
      const share = (position - from) / (to - from);
      if (share < -1e-9) return low ?? table[0]!;
      if (share > 1 + 1e-9) return high ?? table[STEPS - 1]!;
      return Number.isNaN(share) ? (gap ?? 0) : table[Math.round(share * (STEPS - 1))]!;
    },
  };
}

export interface Paints {
  /** The colour of each part, unless all have `one`. */
  each?: Uint32Array;
  /** The colour of all, or one that stands for them in a legend. */
  one: Color;
  scale?: ColorScale;
  /** With `each`: the colour between some parts, by their weights. Values are mixed before they are mapped. */
  blend?(indices: number[], weights: number[]): number;
}

function mix(valueAt: (index: number) => number, indices: number[], weights: number[]): number {
  let mixed = 0;
  for (let at = 0; at < indices.length; at++) mixed += valueAt(indices[at]!) * weights[at]!;
  return mixed;
}

function isMapped(color: Coloring): color is number | (number | null)[] {
  return Array.isArray(color) ? color.length > 0 && typeof color[0] !== "string" : typeof color === "number";
}

/** `pointer` is where the colours stand in the request. */
export function paintsOf(
  color: Coloring,
  plot: Mapping & { alpha: number },
  pointer: string | ((index: number) => string),
): Paints {
  if (typeof color === "string") return { one: faded(color, plot.alpha) };
  if (!isMapped(color)) {
    const each = Uint32Array.from(color, (own) => fadePacked(packColor(own), plot.alpha));
    const blend: Paints["blend"] = (indices, weights) =>
      [24, 16, 8, 0].reduce(
        (packed, shift) =>
          256 * packed + Math.round(mix((index) => (each[index]! >>> shift) & 0xff, indices, weights)),
        0,
      );
    return { each, one: unpackColor(each[0] ?? 0), blend };
  }
  if (!Array.isArray(color)) {
    const position = positionOf(color, plot.colorscale, () =>
      typeof pointer === "string" ? pointer : pointer(0),
    );
    const { scale, at } = colorMap(plot, [position, position]);
    return { one: unpackColor(at(position)), scale };
  }
  const positions = positionsOf(color, plot.colorscale, pointer);
  const { scale, at } = colorMap(plot, extentOf(positions));
  const each = new Uint32Array(positions.length);
  for (let index = 0; index < each.length; index++) each[index] = at(positions[index]!);
  const blend: Paints["blend"] = (indices, weights) =>
    at(mix((index) => positions[index]!, indices, weights));
  return { each, one: scale.colors[STEPS / 2]!, scale, blend };
}

/** Neighbours of one colour can share a path. */
export function colorRuns(paints: Paints, count: number): { color: Color; indices: number[] }[] {
  const runs: { color: Color; indices: number[] }[] = [];
  for (let index = 0; index < count; index++) {
    const color = paintAt(paints, index);
    if (runs.at(-1)?.color === color) runs.at(-1)!.indices.push(index);
    else runs.push({ color, indices: [index] });
  }
  return runs;
}

export function paintAt({ each, one }: Paints, index: number): Color {
  return each ? unpackColor(each[index]!) : one;
}
