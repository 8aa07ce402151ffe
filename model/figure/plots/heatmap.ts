import { Type } from "@sinclair/typebox";
import { invalid } from "../../schema/conform.js";
import { described, fields, optional, typeName, withDefault } from "../../schema/fields.js";
import { COLORMAP_FIELDS, withMapping } from "../colors.js";
import { checkAll, checkOrder, Data, innerLength } from "../data.js";
import { PLOT_FIELDS, plotKind } from "./common.js";

const Cells = Type.Array(Type.Number());

const schema = fields({
  type: typeName("heatmap"),
  x: optional(Cells, "The cells' centres, their edges, or the first and last centre. By default from 1."),
  y: optional(Cells, "As `x`."),
  z: described(
    Type.Union([Type.Array(Data), Data]),
    "z[i][j] is at x[i], y[j]; or a value for each x and y.",
  ),
  interpolate: withDefault(Type.Boolean(), false, "Blends neighbouring cells."),
  ...COLORMAP_FIELDS,
  ...PLOT_FIELDS,
});

export function isMatrix<T>(z: T[] | T[][]): z is T[][] {
  return z.length === 0 || Array.isArray(z[0]);
}

export const heatmap = plotKind(schema, (given, { pointer }) => {
  const { z } = given;
  const counts = isMatrix(z) && { x: z.length, y: innerLength(z, `${pointer}/z`) };
  for (const name of ["x", "y"] as const) {
    const cells = given[name];
    if (!counts && !cells) throw invalid(`${pointer}/${name}`, "is required where `z` is not a matrix.");
    if (!counts) checkAll(given, [name], [z.length, "of `z`"], pointer);
    if (!counts || !cells) continue;
    if (![2, counts[name], counts[name] + 1].includes(cells.length)) {
      const hint = "z[i][j] is at x[i], y[j]: if the inner arrays are rows, transpose z.";
      throw invalid(`${pointer}/${name}`, `has ${cells.length} values for ${counts[name]} cells.`, hint);
    }
    checkOrder(cells, `${pointer}/${name}`, true);
  }
  return withMapping(given, pointer);
});
