import { Type } from "@sinclair/typebox";
import { invalid } from "../../schema/conform.js";
import { AnyDocument, fields, Fraction, oneOf, oneOrEach, optional, Positive } from "../../schema/fields.js";
import { typeName, withDefault } from "../../schema/fields.js";
import { COLORMAP_FIELDS, normaliseColors, withMapping } from "../colors.js";
import { checkAll } from "../data.js";
import { inkColor, textSize } from "../part.js";
import { checkFormat } from "../ruler.js";
import { Shift } from "../sizes.js";
import { countPoints, Direction, patchColor, PLOT_FIELDS, PlotColor, plotKind } from "./common.js";
import { STROKE_FIELDS, XY_FIELDS } from "./common.js";

const Slot = Type.Integer({ minimum: 1, maximum: 10_000 });

const schema = fields({
  type: typeName("barplot", "bar"),
  ...XY_FIELDS,
  direction: withDefault(Direction, "y", "The way that the bars grow."),
  width: optional(oneOrEach(Positive), "With the gap. By default the least distance between bars."),
  gap: withDefault(Fraction, 0.2, "The share of the width that stays empty."),
  fillto: optional(
    oneOrEach(Type.Number()),
    "Where the bars start: 0, or half the least value on a log scale.",
  ),
  offset: withDefault(oneOrEach(Type.Number()), 0, "Added to both ends of the bars."),
  dodge: optional(oneOrEach(Slot), "Each bar's place among those side by side, from 1."),
  n_dodge: optional(Slot, "How many places there are. By default the greatest of `dodge`."),
  dodge_gap: withDefault(Fraction, 0.03, "The gap between those places, as a share of the width."),
  stack: optional(Type.Array(Type.Integer()), "Each bar's order in its stack."),
  bar_labels: optional(
    Type.Union([oneOf(["x", "y"]), Type.Array(AnyDocument)]),
    'A label each, or "y" for the values.',
  ),
  label_formatter: optional(Type.String({ maxLength: 200 }), 'The format of those values, such as "{:.1f}".'),
  label_size: textSize("the bars' labels"),
  label_color: inkColor("the bars' labels"),
  label_offset: withDefault(Shift, 5, "The gap between a bar and its label."),
  color: PlotColor,
  ...STROKE_FIELDS,
  ...COLORMAP_FIELDS,
  ...PLOT_FIELDS,
});

export const barplot = plotKind(schema, (given, scope) => {
  const { pointer } = scope;
  const [count] = countPoints(given, pointer);
  checkAll(given, ["width", "fillto", "offset", "dodge", "stack", "bar_labels"], [count, "bars"], pointer);
  checkFormat(given.label_formatter, `${pointer}/label_formatter`, scope);
  if ([given.dodge ?? 1].flat().some((slot) => slot > (given.n_dodge ?? Infinity)))
    throw invalid(`${pointer}/n_dodge`, "is less than a place in `dodge`.");
  const color = normaliseColors(given.color ?? patchColor(scope), [count, "bars"], `${pointer}/color`);
  return { ...withMapping(given, pointer), color };
});
