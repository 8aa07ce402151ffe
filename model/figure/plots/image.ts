import { Type } from "@sinclair/typebox";
import { AnyDocument, CssColor, fields, optional, Pair, typeName, withDefault } from "../../schema/fields.js";
import { COLORMAP_FIELDS, withMapping } from "../colors.js";
import { checkOrder, Data, innerLength } from "../data.js";
import { givenAs, PLOT_FIELDS, plotKind, underNames } from "./common.js";

export const PICTURE = ["z", "image"] as const;

const Picture = Type.Union([Type.Array(Data), Type.Array(Type.Array(CssColor)), AnyDocument]);

const schema = fields({
  type: typeName("image"),
  x: optional(Pair, "Its left and right edge. By default 0 and its number of cells, or 1 for a document."),
  y: optional(Pair, "Its bottom and top edge."),
  ...underNames(
    PICTURE,
    Picture,
    "A matrix of numbers or colours, with z[i][j] at x i and y j; or any document.",
  ),
  interpolate: withDefault(Type.Boolean(), true, "Blends neighbouring pixels of a matrix."),
  ...COLORMAP_FIELDS,
  colormap: { ...COLORMAP_FIELDS.colormap, default: "grays" } as typeof COLORMAP_FIELDS.colormap,
  ...PLOT_FIELDS,
});

export const image = plotKind(schema, (given, { pointer }) => {
  const name = givenAs(given, PICTURE, pointer);
  const picture = given[name];
  if (Array.isArray(picture)) innerLength(picture, `${pointer}/${name}`);
  for (const side of ["x", "y"] as const) checkOrder(given[side] ?? [], `${pointer}/${side}`, true);
  return withMapping(given, pointer);
});
