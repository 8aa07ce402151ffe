import { Angle, fields, oneOrEach, optional, typeName, withDefault } from "../../schema/fields.js";
import { COLORMAP_FIELDS, normaliseColors, withMapping } from "../colors.js";
import { checkAll } from "../data.js";
import { checkMarkers, Markers } from "../markers.js";
import { synonym } from "../part.js";
import { Length } from "../sizes.js";
import { countPoints, PLOT_FIELDS, PlotColor, plotKind, STROKE_FIELDS, XY_FIELDS } from "./common.js";

const schema = fields({
  type: typeName("scatter"),
  ...XY_FIELDS,
  marker: withDefault(Markers, "circle", "A shape's name, SVG path data or any document; or one each."),
  markersize: optional(
    oneOrEach(Length),
    "In pt: 9, or the figure's `fontsize` for a document's longer side.",
  ),
  rotation: withDefault(oneOrEach(Angle), 0, "Counter-clockwise."),
  rotations: synonym(oneOrEach(Angle), "rotation"),
  color: PlotColor,
  ...STROKE_FIELDS,
  ...COLORMAP_FIELDS,
  ...PLOT_FIELDS,
});

export const scatter = plotKind(schema, (given, { pointer, nextColor, theme }) => {
  const points = countPoints(given, pointer);
  checkAll(given, ["marker", "markersize", "rotation"], points, pointer);
  checkMarkers(given.marker, `${pointer}/marker`);
  // A document keeps its own look unless a colour is asked for.
  const documents = [given.marker].flat().some((marker) => typeof marker !== "string");
  const color = given.color ?? (documents ? theme.textcolor : nextColor());
  return {
    ...withMapping(given, pointer),
    markersize: given.markersize ?? (documents ? theme.fontsize : 9),
    color: normaliseColors(color, points, `${pointer}/color`),
  };
});
