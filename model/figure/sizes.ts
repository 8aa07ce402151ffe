/** The fields that say where a block stands and how much room it takes. */
import { Type } from "@sinclair/typebox";
import { invalid } from "../schema/conform.js";
import type { Normal } from "../schema/fields.js";
import { fields, Fraction, oneOf, optional, Positive, withDefault } from "../schema/fields.js";

/** A length in pt that a page can hold. */
export const Length = Type.Number({ minimum: 0, maximum: 100_000 });
export const Shift = Type.Number({ minimum: -100_000, maximum: 100_000 });

const MOST_TRACKS = 1000;
const Track = Type.Integer({ minimum: 1, maximum: MOST_TRACKS });
const Tracks = Type.Union([Track, Type.Tuple([Track, Track]), Type.Literal(":")]);

export const Padding = Type.Union([
  Length,
  Type.Tuple([Length, Length]),
  Type.Tuple([Length, Length, Length, Length]),
]);
export type Sides = [left: number, right: number, bottom: number, top: number];

export function sidesOf(padding: Normal<typeof Padding>): Sides {
  if (typeof padding === "number") return [padding, padding, padding, padding];
  return padding.length === 2 ? [padding[0], padding[0], padding[1], padding[1]] : padding;
}

export const Size = Type.Union([
  Length,
  Type.String({ maxLength: 40, title: 'a size such as "auto" or "30%"' }),
  fields({
    fixed: optional(Length, "So many pt."),
    relative: optional(Fraction, "This share of the room."),
    auto: optional(Positive, "As its blocks ask, or else this share of what is left."),
    aspect: optional(Type.Tuple([Track, Positive]), "A row or column across it, and a multiple of its size."),
  }),
]);

export type TrackSize = number | { relative: number } | { auto: number } | { aspect: [number, number] };

/** "30%", or Makie's own spelling: "Auto()", "Fixed(80)", "Relative(0.3)", "Aspect(1, 1.0)". */
function parseSize(text: string): Record<string, unknown> {
  if (/^\.?\d[\d.]* ?%$/.test(text)) return { relative: parseFloat(text) / 100 };
  const [, name = "", inside = ""] = /^(\w+)(?:\((.*)\))?$/.exec(text.toLowerCase()) ?? [];
  const numbers = inside.trim() === "" ? [] : inside.split(",").map(Number);
  if (name === "auto") numbers[0] ??= 1;
  const fits = numbers.length === (name === "aspect" ? 2 : 1) && numbers.every((n) => n > 0 && n <= 1e5);
  return fits ? { [name]: name === "aspect" ? numbers : numbers[0] } : {};
}

export function normaliseSize(given: Normal<typeof Size>, pointer: string): TrackSize {
  if (typeof given === "number") return given;
  const size: Record<string, unknown> = typeof given === "string" ? parseSize(given) : given;
  const names = Object.keys(size);
  const known = names.length === 1 && ["fixed", "relative", "auto", "aspect"].includes(names[0]!);
  if (known && !(Number(size.relative) > 1)) return (size.fixed ?? size) as TrackSize;
  throw invalid(pointer, "is not a size.", 'Use pt, "auto", a share up to "100%", or {"auto": weight}.');
}

const HAlign = Type.Union([oneOf(["left", "center", "right"]), Fraction]);
const VAlign = Type.Union([oneOf(["bottom", "center", "top"]), Fraction]);
const FRACTIONS = { left: 0, bottom: 0, center: 0.5, right: 1, top: 1 };

/** An alignment as a fraction, rightwards or upwards. */
export function fractionOf(align: number | keyof typeof FRACTIONS): number {
  return typeof align === "number" ? align : FRACTIONS[align];
}

export const Id = optional(Type.String({ maxLength: 100 }), "A name by which other blocks refer to it.");

export const BLOCK_FIELDS = {
  at: withDefault(
    Type.Tuple([Tracks, Tracks]),
    [1, 1],
    'Row and column, from 1; each may be [from, to] or ":".',
  ),
  width: optional(Size, "Its width: pt, or a share of its cell."),
  height: optional(Size, "Its height: pt, or a share of its cell."),
  tellwidth: optional(Type.Boolean(), "Whether its column takes its width."),
  tellheight: optional(Type.Boolean(), "Whether its row takes its height."),
  halign: optional(HAlign, "Where it stands in a wider cell. Centred by default."),
  valign: optional(VAlign, "Where it stands in a taller cell. Centred by default."),
};

type GivenPlace = Normal<ReturnType<typeof fields<typeof BLOCK_FIELDS>>>;

export type Span = [from: number, to: number];

export interface Place {
  at: [rows: Span, columns: Span];
  width?: number | { relative: number };
  height?: number | { relative: number };
  tellwidth: boolean;
  tellheight: boolean;
  halign: number;
  valign: number;
}

export type Placed<B> = Omit<B, keyof Place> & Place;

/** The block with its place in normal form. Its grid has made spans of `at` already. */
export function withPlace<B extends GivenPlace>(block: B, pointer: string): Placed<B> {
  const {
    width: _,
    height: __,
    halign = 0.5,
    valign = 0.5,
    tellwidth = true,
    tellheight = true,
    ...rest
  } = block;
  const sizes = (["width", "height"] as const).flatMap((name) => {
    const size = normaliseSize(block[name] ?? "auto", `${pointer}/${name}`);
    if (typeof size === "number" || "relative" in size) return [[name, size]];
    if ("auto" in size) return [];
    throw invalid(`${pointer}/${name}`, "cannot be an aspect.", "Put it in `rowsizes` or `colsizes`.");
  });
  const aligned = { halign: fractionOf(halign), valign: fractionOf(valign) };
  return { ...rest, ...Object.fromEntries(sizes), ...aligned, tellwidth, tellheight };
}
