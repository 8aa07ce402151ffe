/** The fields that colour a plot. */
import { Type } from "@sinclair/typebox";
import { channels, fromChannels } from "../color.js";
import type { Color } from "../drawing.js";
import { SCALE_NAMES } from "../scales.js";
import { invalid } from "../schema/conform.js";
import type { Normal } from "../schema/fields.js";
import { CssColor, fields, Fraction, oneOf, optional, withDefault } from "../schema/fields.js";
import { didYouMean } from "../schema/suggest.js";
import type { Counted } from "./data.js";
import { checkEach, checkRange, Datum } from "./data.js";

/** Wong's palette, which readers with any common colour blindness can tell apart. */
export const PALETTE = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442"];

const COLORMAPS = [
  "viridis magma inferno plasma cividis turbo cubehelix grays binary hot jet coolwarm bwr seismic",
  "Blues Greens Greys Oranges Purples Reds BuGn BuPu GnBu OrRd PuBu PuBuGn PuRd RdPu YlGn YlGnBu YlOrBr YlOrRd",
  "BrBG PiYG PRGn PuOr RdBu RdGy RdYlBu RdYlGn Spectral",
].flatMap((names) => names.split(" "));

const Colormap = Type.Union([
  Type.String({ maxLength: 40 }),
  Type.Array(CssColor, { minItems: 2, maxItems: 4096 }),
  fields({ reverse: Type.String({ maxLength: 40 }) }),
]);

/** A name, which may end in "_r", or colours at even steps. */
export function normaliseColormap(given: Normal<typeof Colormap>, pointer: string): string | Color[] {
  if (Array.isArray(given)) return given;
  const text = typeof given === "string" ? given : `${given.reverse}_r`.replace(/_r_r$/, "");
  const name = text.replace(/_r$/, "");
  const wanted = name.toLowerCase().replace(/^gr[ae]y$/, "grays");
  const known = COLORMAPS.find((each) => each.toLowerCase() === wanted);
  if (known) return known + text.slice(name.length);
  const hint = `Give a list of colours, or one of ${COLORMAPS.join(", ")}; add _r to reverse it.`;
  throw invalid(pointer, `names no colour map.${didYouMean(name, COLORMAPS)}`, hint);
}

export const COLORMAP_FIELDS = {
  colormap: withDefault(Colormap, "viridis", 'A name, reversed by "_r", or a list of colours.'),
  colorrange: optional(Type.Tuple([Datum, Datum]), "The values at the map's ends. By default the data's."),
  colorscale: withDefault(oneOf(SCALE_NAMES), "identity", "The scale of the values."),
  lowclip: optional(CssColor, "For values below `colorrange`. By default the map's first colour."),
  highclip: optional(CssColor, "For values above `colorrange`. By default the map's last colour."),
  nan_color: withDefault(CssColor, "transparent", "For null."),
};

type GivenMapping = Normal<ReturnType<typeof fields<typeof COLORMAP_FIELDS>>>;
export type Mapping = Omit<GivenMapping, "colormap"> & { colormap: string | Color[] };

type Mapped<P> = Omit<P, "colormap"> & Pick<Mapping, "colormap">;

export function withMapping<P extends Omit<GivenMapping, "nan_color">>(plot: P, pointer: string): Mapped<P> {
  const { colorrange, ...rest } = plot;
  if (colorrange) checkRange(colorrange, plot.colorscale, (end) => `${pointer}/colorrange/${end}`);
  return {
    ...rest,
    ...(colorrange?.some((end) => end !== null) && { colorrange }),
    colormap: normaliseColormap(plot.colormap, `${pointer}/colormap`),
  } as Mapped<P>;
}

const Translucent = Type.Tuple([CssColor, Fraction]);

/** One colour, or Makie's pair of a colour and its opacity. */
export const OneColor = Type.Union([CssColor, Translucent]);

export const Colors = Type.Union([
  CssColor,
  Type.Number(),
  Type.Array(Datum),
  Type.Array(OneColor),
  Translucent,
]);

/** One colour, a colour each, or values for the colour map. */
export type Coloring = Color | number | Color[] | (number | null)[];

export function faded(color: Color, opacity: number): Color {
  const [red, green, blue, alpha] = channels(color);
  return fromChannels(red, green, blue, alpha * opacity);
}

export function oneColor(given: Normal<typeof OneColor>): Color {
  return typeof given === "string" ? given : faded(...given);
}

export function normaliseColors(given: Normal<typeof Colors>, things: Counted, pointer: string): Coloring {
  if (!Array.isArray(given)) return given;
  if (typeof given[0] === "string" && typeof given[1] === "number") return faded(given[0], given[1]);
  checkEach(given, things, pointer);
  const mapped = typeof given[0] === "number" || given[0] === null;
  return mapped ? (given as number[]) : (given as Normal<typeof OneColor>[]).map(oneColor);
}
