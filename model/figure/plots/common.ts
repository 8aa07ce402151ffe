/** The fields that several plots have. */
import type { TObject, TOptional, TSchema } from "@sinclair/typebox";
import { Type } from "@sinclair/typebox";
import { channels, fromChannels } from "../../color.js";
import type { Color } from "../../drawing.js";
import { invalid } from "../../schema/conform.js";
import type { Normal } from "../../schema/fields.js";
import { AnyDocument, CssColor, Fraction, oneOf, optional, withDefault } from "../../schema/fields.js";
import { Colors } from "../colors.js";
import type { Counted } from "../data.js";
import { checkEach, Data, Datum } from "../data.js";
import type { Part, Scope } from "../part.js";
import { Id, Length } from "../sizes.js";

export interface Cycle {
  /** The next colour of the palette for this kind of plot in this axis. */
  nextColor(): Color;
}

export type PlotScope = Scope & Cycle;

export function plotKind<S extends TObject, N>(
  schema: S,
  normalise: (given: Normal<S>, scope: PlotScope) => N,
): Part<S, N, Cycle> {
  return { schema, normalise };
}

export const PLOT_FIELDS = {
  id: Id,
  label: optional(AnyDocument, "Its entry in a legend."),
  visible: withDefault(Type.Boolean(), true, "Whether it is drawn."),
  alpha: withDefault(Fraction, 1, "Multiplies the opacity of its colours."),
};

export const PlotColor = optional(
  Colors,
  "A colour, [colour, opacity], a colour each, or numbers for the colour map. By default the palette's next.",
);

export const STROKE_FIELDS = {
  strokecolor: withDefault(CssColor, "black", "The colour of outlines."),
  strokewidth: withDefault(Length, 0, "The width of outlines."),
};

export const LineStyle = Type.Union([
  oneOf(["solid", "dash", "dot", "dashdot", "dashdotdot"]),
  Type.Array(Type.Number({ minimum: 0.1, maximum: 1000 }), { minItems: 2, maxItems: 20 }),
]);
export type LineStyle = Normal<typeof LineStyle>;

export const Direction = oneOf(["x", "y"]);

export const Points = Type.Array(Type.Tuple([Datum, Datum]));

export const XY_FIELDS = {
  x: optional(Data, "By default 1, 2, 3 and so on."),
  y: optional(Data, "One for each of `x`; null is a gap."),
  positions: optional(Points, "Pairs of x and y, in place of `x` and `y`."),
};

export interface WithPoints {
  x?: Data;
  y?: Data;
  positions?: [number | null, number | null][];
}

/** Checks a plot's points, and says how many there are. `field` is the name of `positions` in the request. */
export function countPoints({ x, y, positions }: WithPoints, pointer: string, field = "positions"): Counted {
  if (positions && (x ?? y)) throw invalid(`${pointer}/${field}`, "cannot be given with `x` or `y`.");
  const points = positions ?? y;
  if (!points) throw invalid(`${pointer}/y`, "is required.");
  if (x) checkEach(y, [x.length, "of `x`"], `${pointer}/y`);
  return [points.length, "points"];
}

/** One field that goes by several names. */
export function underNames<const Name extends string, S extends TSchema>(
  names: readonly Name[],
  schema: S,
  description: string,
): Record<Name, TOptional<S>> {
  const text = (index: number): string => (index === 0 ? description : `The same as \`${names[0]}\`.`);
  const entries = names.map((name, index) => [name, optional(schema, text(index))]);
  return Object.fromEntries(entries);
}

/** The one of several names that a plot has its data under. It keeps that name, so that pointers are true. */
export function givenAs<P, Name extends keyof P & string>(
  plot: P,
  names: readonly Name[],
  pointer: string,
): Name {
  const [name, other] = names.filter((each) => plot[each] !== undefined);
  if (!name) throw invalid(`${pointer}/${names[0]}`, "is required.");
  if (other) throw invalid(`${pointer}/${other}`, `cannot be given with "${name}".`);
  return name;
}

/** The palette's next colour, paler, as Makie fills areas. */
export function patchColor({ nextColor }: Cycle): Color {
  const [red, green, blue] = channels(nextColor()).map((channel) => 0.8 * channel + 0.2);
  return fromChannels(red!, green!, blue!);
}
