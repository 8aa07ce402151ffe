import { Type } from "@sinclair/typebox";
import { described, fields, oneOf, optional, typeName } from "../../schema/fields.js";
import { COLORMAP_FIELDS, normaliseColors, withMapping } from "../colors.js";
import type { Counted } from "../data.js";
import { Index, normaliseIndices } from "../data.js";
import { countPoints, patchColor, PLOT_FIELDS, PlotColor, plotKind, Points } from "./common.js";
import { STROKE_FIELDS, XY_FIELDS } from "./common.js";

const schema = fields({
  type: typeName("mesh"),
  vertices: optional(Points, "Pairs of x and y."),
  ...XY_FIELDS,
  faces: described(
    Type.Array(Type.Array(Index, { minItems: 3 })),
    "The vertices of each convex face, counted from 1.",
  ),
  color: PlotColor,
  color_per: optional(
    oneOf(["vertex", "face"]),
    "What an array of colours is for. By default told by its length.",
  ),
  ...STROKE_FIELDS,
  ...COLORMAP_FIELDS,
  ...PLOT_FIELDS,
});

export const mesh = plotKind(schema, (given, scope) => {
  const { pointer } = scope;
  const { vertices, faces, color = patchColor(scope) } = given;
  const [count] = vertices
    ? countPoints({ ...given, positions: vertices }, pointer, "vertices")
    : countPoints(given, pointer);
  const { color_per = Array.isArray(color) && color.length === count ? "vertex" : "face" } = given;
  const colored: Counted =
    color_per === "vertex" ? [count, "vertices"] : [faces.length, `faces (there are ${count} vertices)`];
  return {
    ...withMapping(given, pointer),
    faces: normaliseIndices(faces, [count, "vertices"], `${pointer}/faces`),
    color: normaliseColors(color, colored, `${pointer}/color`),
    color_per,
  };
});
