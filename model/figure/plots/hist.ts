import { Type } from "@sinclair/typebox";
import { fields, Fraction, oneOf, optional, typeName, withDefault } from "../../schema/fields.js";
import { COLORMAP_FIELDS, normaliseColors, withMapping } from "../colors.js";
import { checkAll, checkOrder, Data } from "../data.js";
import { Direction, givenAs, patchColor, PLOT_FIELDS, PlotColor, plotKind } from "./common.js";
import { STROKE_FIELDS, underNames } from "./common.js";

export const SAMPLES = ["x", "values", "y"] as const;

const MOST_BINS = 100_000;

const schema = fields({
  type: typeName("hist", "histogram"),
  ...underNames(SAMPLES, Data, "The values to count."),
  bins: withDefault(
    Type.Union([
      Type.Integer({ minimum: 1, maximum: MOST_BINS }),
      Type.Array(Type.Number(), { minItems: 2, maxItems: MOST_BINS }),
    ]),
    15,
    "How many equal bins span the values, or the bins' edges.",
  ),
  weights: optional(Type.Array(Type.Number()), "What each value counts for."),
  normalization: withDefault(
    oneOf(["none", "pdf", "density", "probability"]),
    "none",
    "What the heights are.",
  ),
  direction: withDefault(Direction, "y", "The way that the bars grow."),
  gap: withDefault(Fraction, 0, "The share of each bin that stays empty."),
  color: PlotColor,
  ...STROKE_FIELDS,
  ...COLORMAP_FIELDS,
  ...PLOT_FIELDS,
});

export const hist = plotKind(schema, (given, scope) => {
  const { pointer } = scope;
  const { bins } = given;
  checkAll(given, ["weights"], [given[givenAs(given, SAMPLES, pointer)]!.length, "values"], pointer);
  if (Array.isArray(bins)) checkOrder(bins, `${pointer}/bins`);
  const count = Array.isArray(bins) ? bins.length - 1 : bins;
  const color = normaliseColors(given.color ?? patchColor(scope), [count, "bins"], `${pointer}/color`);
  return { ...withMapping(given, pointer), color };
});
