/** The schema of an Axis. */
import { Type } from "@sinclair/typebox";
import { SCALE_NAMES } from "../../scales.js";
import {
  AnyDocument,
  CssColor,
  fields,
  oneOf,
  optional,
  typeName,
  withDefault,
} from "../../schema/fields.js";
import { Datum } from "../data.js";
import { inherited, inkColor, synonym, textSize } from "../part.js";
import { LineStyle } from "../plots/common.js";
import { PlotSchema } from "../plots/index.js";
import { Flag, prefixed, RULER_FIELDS } from "../ruler.js";
import { BLOCK_FIELDS, Id, Length, Shift } from "../sizes.js";
import { AxisLegendSchema, Position } from "./legend.js";

const Ends = Type.Tuple([Datum, Datum]);
const EndsOrNull = Type.Union([Ends, Type.Null()]);
const Margin = Type.Number({ minimum: 0, maximum: 100 });

/** What an Axis has for x and for y beside a ruler's fields. */
export const DIMENSION_FIELDS = {
  ...RULER_FIELDS,
  scale: withDefault(oneOf(SCALE_NAMES), "identity", "The scale."),
  reversed: withDefault(Flag, false, "Whether values run the other way."),
  autolimitmargin: optional(
    Type.Union([Margin, Type.Tuple([Margin, Margin])]),
    "Added to automatic limits, as shares of their span. 0.05, or 0 round a heatmap or image.",
  ),
  trimspine: withDefault(Flag, false, "Whether the spine ends at the outermost ticks."),
  gridvisible: withDefault(Flag, true, "Whether grid lines are drawn."),
  gridcolor: withDefault(CssColor, "rgb(0 0 0 / 0.12)", "The colour of grid lines."),
  gridwidth: withDefault(Length, 1, "The width of grid lines."),
  gridstyle: withDefault(LineStyle, "solid", "The style of grid lines."),
  minorgridvisible: withDefault(Flag, false, "Whether minor grid lines are drawn."),
  minorgridcolor: withDefault(CssColor, "rgb(0 0 0 / 0.05)", "The colour of minor grid lines."),
  minorgridwidth: withDefault(Length, 1, "The width of minor grid lines."),
  minorgridstyle: withDefault(LineStyle, "solid", "The style of minor grid lines."),
};

const SPINE_FIELDS = {
  spinevisible: withDefault(Flag, true, "Whether this spine is drawn."),
  spinecolor: inkColor("this spine"),
};

export const DECORATIONS = ["label", "ticklabels", "ticks", "grid", "minorgrid", "minorticks"] as const;

const Hidden = Type.Union([
  Flag,
  fields(Object.fromEntries(DECORATIONS.map((name) => [name, optional(Flag, "False keeps it.")]))),
]);

const AxisLegend = Type.Union([Flag, Position, AxisLegendSchema]);
const Ratio = Type.Number({ minimum: 1e-3, maximum: 1e3 });

export const AxisSchema = fields({
  type: typeName("Axis"),
  id: Id,
  ...BLOCK_FIELDS,
  plots: withDefault(Type.Array(PlotSchema), [], "The plots, in paint order."),
  title: optional(AnyDocument, "The title."),
  titlesize: textSize("the title"),
  titlecolor: inkColor("the title"),
  titlevisible: withDefault(Flag, true, "Whether the title is drawn."),
  titlegap: withDefault(Shift, 4, "The gap below the title and subtitle."),
  titlealign: withDefault(oneOf(["left", "center", "right"]), "center", "Where the title and subtitle are."),
  subtitle: optional(AnyDocument, "A line below the title."),
  subtitlesize: textSize("the subtitle"),
  subtitlecolor: inkColor("the subtitle"),
  subtitlevisible: withDefault(Flag, true, "Whether the subtitle is drawn."),
  subtitlegap: withDefault(Shift, 0, "The gap between title and subtitle."),
  limits: withDefault(
    Type.Union([Type.Tuple([Datum, Datum, Datum, Datum]), Type.Tuple([EndsOrNull, EndsOrNull])]),
    [null, null, null, null],
    "x from, x to, y from, y to, or two pairs. Null is automatic.",
  ),
  xlims: optional(Ends, "The x of `limits`."),
  ylims: optional(Ends, "The y of `limits`."),
  aspect: optional(
    Type.Union([Ratio, oneOf(["data", "equal", "DataAspect", "DataAspect()"])]),
    'Width over height, or "data" for equal units.',
  ),
  autolimitaspect: optional(Ratio, "Widens the limits until a unit of x is this many units of y long."),
  ...prefixed("x", DIMENSION_FIELDS),
  ...prefixed("y", DIMENSION_FIELDS),
  xlabelpadding: withDefault(Shift, 3, "The gap before the label."),
  xticklabelpad: withDefault(Shift, 2, "The gap before tick labels."),
  yticklabelpad: withDefault(Shift, 4, "The gap before tick labels."),
  xaxisposition: withDefault(oneOf(["bottom", "top"]), "bottom", "The side of the x ticks and label."),
  yaxisposition: withDefault(oneOf(["left", "right"]), "left", "The side of the y ticks and label."),
  backgroundcolor: inherited(CssColor, "panelcolor", "White by default."),
  spinewidth: withDefault(Length, 1, "The width of the spines."),
  ...prefixed("left", SPINE_FIELDS),
  ...prefixed("right", SPINE_FIELDS),
  ...prefixed("bottom", SPINE_FIELDS),
  ...prefixed("top", SPINE_FIELDS),
  hidedecorations: optional(Hidden, "Hides labels, ticks and grids, but those set to false."),
  hidexdecorations: optional(Hidden, "The same, for x."),
  hideydecorations: optional(Hidden, "The same, for y."),
  hidespines: optional(
    Type.Union([Flag, Type.Array(oneOf(["l", "r", "b", "t", "left", "right", "bottom", "top"]))]),
    "Hides all spines, or those listed.",
  ),
  axislegend: optional(AxisLegend, "A legend inside the axis: true, a position, or a Legend's fields."),
  legend: synonym(AxisLegend, "axislegend"),
});
