/** The fields that several plots have. */
import type { TObject } from "@sinclair/typebox";
import { Type } from "@sinclair/typebox";
import type { Color } from "../../drawing.js";
import { invalid } from "../../schema/conform.js";
import type { Normal } from "../../schema/fields.js";
import { AnyDocument, CssColor, Fraction, oneOf, optional, withDefault } from "../../schema/fields.js";
import { Colors } from "../colors.js";
import { checkEach, countingUp, Data, Datum } from "../data.js";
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

interface GivenPoints {
  x?: Data;
  y?: Data;
  positions?: [number | null, number | null][];
}

/** The plot with its points as `x` and `y`, equally long. */
export function withPoints<P extends GivenPoints>(
  { positions, ...plot }: P,
  pointer: string,
): Omit<P, keyof GivenPoints> & { x: Data; y: Data } {
  const given: GivenPoints = plot;
  if (positions && (given.x ?? given.y))
    throw invalid(`${pointer}/positions`, "cannot be given with `x` or `y`.");
  const y = positions?.map((point) => point[1]) ?? given.y;
  if (!y) throw invalid(`${pointer}/y`, "is required.");
  const x = positions?.map((point) => point[0]) ?? given.x ?? countingUp(y.length);
  checkEach(y, [x.length, "of `x`"], `${pointer}/y`);
  return { ...(plot as P), x, y };
}
