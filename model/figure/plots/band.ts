import { Type } from "@sinclair/typebox";
import { fields, optional, typeName, withDefault } from "../../schema/fields.js";
import { OneColor, oneColor } from "../colors.js";
import { checkAll, Data } from "../data.js";
import {
  Direction,
  givenAs,
  patchColor,
  PLOT_FIELDS,
  plotKind,
  STROKE_FIELDS,
  underNames,
} from "./common.js";

const Edge = Type.Union([Data, Type.Number()]);

export const LOWER = ["ylower", "lower", "ylow", "low", "y1", "y"] as const;
export const UPPER = ["yupper", "upper", "yhigh", "high", "y2", "z"] as const;

const schema = fields({
  type: typeName("band"),
  x: Data,
  ...underNames(LOWER, Edge, "The lower edge: one value, or one for each of `x`."),
  ...underNames(UPPER, Edge, "The upper edge."),
  direction: withDefault(Direction, "x", 'With "y" the band runs upwards, and its edges are left and right.'),
  color: optional(OneColor, "By default the palette's next."),
  ...STROKE_FIELDS,
  ...PLOT_FIELDS,
});

export const band = plotKind(schema, (given, scope) => {
  const { pointer } = scope;
  const names = [givenAs(given, LOWER, pointer), givenAs(given, UPPER, pointer)];
  checkAll(given, names, [given.x.length, "of `x`"], pointer);
  return { ...given, color: oneColor(given.color ?? patchColor(scope)) };
});
