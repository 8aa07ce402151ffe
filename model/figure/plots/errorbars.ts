import { Type } from "@sinclair/typebox";
import { invalid } from "../../schema/conform.js";
import { fields, NonNegative, oneOrEach, typeName, withDefault } from "../../schema/fields.js";
import { COLORMAP_FIELDS, normaliseColors, withMapping } from "../colors.js";
import { checkAll } from "../data.js";
import { Length } from "../sizes.js";
import { countPoints, Direction, givenAs, PLOT_FIELDS, PlotColor, plotKind } from "./common.js";
import { underNames, XY_FIELDS } from "./common.js";

const Errors = oneOrEach(Type.Union([NonNegative, Type.Null()]));

const BOTH = ["error", "errors", "yerr", "z"] as const;
export const BELOW = ["low", "lower", "error_low", ...BOTH] as const;
export const ABOVE = ["high", "upper", "error_high", ...BOTH] as const;

const schema = fields({
  type: typeName("errorbars"),
  ...XY_FIELDS,
  ...underNames(BOTH, Errors, "How far each bar reaches to both sides: one value, or one for each point."),
  ...underNames(["low", "lower", "error_low"], Errors, "In place of `error`: how far it reaches down."),
  ...underNames(["high", "upper", "error_high"], Errors, "With `low`: how far it reaches up."),
  direction: withDefault(Direction, "y", "The way that the bars run."),
  whiskerwidth: withDefault(Length, 0, "The length of the cross lines at their ends."),
  linewidth: withDefault(Length, 1.5, "The width of the lines."),
  color: PlotColor,
  ...COLORMAP_FIELDS,
  ...PLOT_FIELDS,
});

export const errorbars = plotKind(schema, (given, { pointer, nextColor }) => {
  const points = countPoints(given, pointer);
  if ([...BELOW, ...ABOVE].every((name) => given[name] === undefined))
    throw invalid(`${pointer}/error`, 'is required, or "low" and "high".');
  checkAll(given, [givenAs(given, BELOW, pointer), givenAs(given, ABOVE, pointer)], points, pointer);
  const color = normaliseColors(given.color ?? nextColor(), points, `${pointer}/color`);
  return { ...withMapping(given, pointer), color };
});
