import { Type } from "@sinclair/typebox";
import { fields, optional, Positive, typeName, withDefault } from "../../schema/fields.js";
import { COLORMAP_FIELDS, withMapping } from "../colors.js";
import { checkAll } from "../data.js";
import { countPoints, PLOT_FIELDS, plotKind, STROKE_FIELDS, XY_FIELDS } from "./common.js";

const Bins = Type.Integer({ minimum: 2, maximum: 10_000 });

const schema = fields({
  type: typeName("hexbin"),
  ...XY_FIELDS,
  bins: withDefault(Type.Union([Bins, Type.Tuple([Bins, Bins])]), 20, "How many cells span x and y."),
  cellsize: optional(
    Type.Union([Positive, Type.Tuple([Positive, Positive])]),
    "In place of `bins`: the width of a regular cell, or its width and height.",
  ),
  threshold: withDefault(Type.Number(), 1, "The least count that is drawn. With 0, empty cells are too."),
  weights: optional(Type.Array(Type.Number()), "What each point counts for."),
  ...STROKE_FIELDS,
  ...COLORMAP_FIELDS,
  ...PLOT_FIELDS,
});

export const hexbin = plotKind(schema, (given, { pointer }) => {
  checkAll(given, ["weights"], countPoints(given, pointer), pointer);
  const bins: [number, number] = Array.isArray(given.bins) ? given.bins : [given.bins, given.bins];
  return { ...withMapping(given, pointer), bins };
});
