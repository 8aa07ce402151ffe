import { Type } from "@sinclair/typebox";
import { CssColor, fields, oneOf, optional, typeName, withDefault } from "../../schema/fields.js";
import { COLORMAP_FIELDS, normaliseColormap } from "../colors.js";
import { checkAll, checkOrder, Data, Index, normaliseIndices } from "../data.js";
import { synonym } from "../part.js";
import { countPoints, PLOT_FIELDS, plotKind, XY_FIELDS } from "./common.js";

const MOST_LEVELS = 256;
const Extension = Type.Union([oneOf(["auto"]), CssColor]);
const Triangles = Type.Array(Type.Tuple([Index, Index, Index]));

const schema = fields({
  type: typeName("tricontourf"),
  ...XY_FIELDS,
  z: Data,
  levels: withDefault(
    Type.Union([
      Type.Integer({ minimum: 1, maximum: MOST_LEVELS }),
      Type.Array(Type.Number(), { minItems: 2, maxItems: MOST_LEVELS + 1 }),
    ]),
    10,
    "How many equal bands span `z`, or the bands' edges.",
  ),
  mode: withDefault(
    oneOf(["normal", "relative"]),
    "normal",
    "With `relative`, edges are shares of the span of `z`.",
  ),
  extendlow: optional(Extension, 'Fills what is below the levels: a colour, or "auto".'),
  extendhigh: optional(Extension, 'Fills what is above the levels: a colour, or "auto".'),
  triangulation: optional(
    Triangles,
    "Three points for each triangle, counted from 1. By default Delaunay's.",
  ),
  triangles: synonym(Triangles, "triangulation"),
  colormap: COLORMAP_FIELDS.colormap,
  ...PLOT_FIELDS,
});

export const tricontourf = plotKind(schema, (given, { pointer }) => {
  const { levels, triangulation } = given;
  const points = countPoints(given, pointer);
  checkAll(given, ["z"], points, pointer);
  if (Array.isArray(levels)) checkOrder(levels, `${pointer}/levels`);
  return {
    ...given,
    ...(triangulation && {
      triangulation: normaliseIndices(triangulation, points, `${pointer}/triangulation`),
    }),
    colormap: normaliseColormap(given.colormap, `${pointer}/colormap`),
  };
});
