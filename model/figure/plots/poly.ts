import { Type } from "@sinclair/typebox";
import { invalid } from "../../schema/conform.js";
import { fields, optional, Pair, typeName, withDefault } from "../../schema/fields.js";
import { COLORMAP_FIELDS, normaliseColors, withMapping } from "../colors.js";
import { countPoints, LineStyle, patchColor, PLOT_FIELDS, PlotColor, plotKind } from "./common.js";
import { STROKE_FIELDS, XY_FIELDS } from "./common.js";

const Ring = Type.Array(Pair);

const schema = fields({
  type: typeName("poly"),
  ...XY_FIELDS,
  points: optional(
    Type.Union([Ring, Type.Array(Ring)]),
    "In place of `x` and `y`: corners, or several polygons.",
  ),
  color: PlotColor,
  ...STROKE_FIELDS,
  linestyle: withDefault(LineStyle, "solid", "The style of outlines."),
  ...COLORMAP_FIELDS,
  ...PLOT_FIELDS,
});

export function areRings<T extends unknown[]>(points: T[] | T[][]): points is T[][] {
  return points.some((each) => typeof each[0] !== "number");
}

export const poly = plotKind(schema, (given, scope) => {
  const { pointer } = scope;
  const { points, x, y, positions } = given;
  if (points && (x ?? y ?? positions))
    throw invalid(`${pointer}/points`, "cannot be given with `x`, `y` or `positions`.");
  const [corners] = points ? [0] : countPoints(given, pointer);
  const isCorner = (index: number): boolean =>
    !(positions?.[index] ?? [x?.[index], y?.[index]]).includes(null);
  let count = points ? (areRings(points) ? points.length : 1) : 0;
  for (let index = 0; index < corners; index++)
    if (isCorner(index) && (index === 0 || !isCorner(index - 1))) count++;
  const color = normaliseColors(given.color ?? patchColor(scope), [count, "polygons"], `${pointer}/color`);
  return { ...withMapping(given, pointer), color };
});
