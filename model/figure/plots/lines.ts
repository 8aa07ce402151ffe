import { fields, oneOf, typeName, withDefault } from "../../schema/fields.js";
import { COLORMAP_FIELDS, normaliseColors, withMapping } from "../colors.js";
import { Length } from "../sizes.js";
import { LineStyle, PLOT_FIELDS, PlotColor, plotKind, countPoints, XY_FIELDS } from "./common.js";

const schema = fields({
  type: typeName("lines"),
  ...XY_FIELDS,
  color: PlotColor,
  linewidth: withDefault(Length, 1.5, "The line's width."),
  linestyle: withDefault(LineStyle, "solid", "A name, or lengths of dashes and gaps in line widths."),
  linecap: withDefault(oneOf(["butt", "round", "square"]), "butt", "The shape of its ends."),
  joinstyle: withDefault(oneOf(["miter", "round", "bevel"]), "miter", "The shape of its corners."),
  ...COLORMAP_FIELDS,
  ...PLOT_FIELDS,
});

export const lines = plotKind(schema, (given, { pointer, nextColor }) => {
  const color = normaliseColors(given.color ?? nextColor(), countPoints(given, pointer), `${pointer}/color`);
  return { ...withMapping(given, pointer), color };
});
