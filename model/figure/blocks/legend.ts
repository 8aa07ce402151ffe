import { Type } from "@sinclair/typebox";
import type { Normal } from "../../schema/fields.js";
import { AnyDocument, CssColor, fields, oneOf, oneOrEach, optional, typeName } from "../../schema/fields.js";
import { withDefault } from "../../schema/fields.js";
import type { Scope } from "../part.js";
import { inherited, inkColor, synonym, textSize } from "../part.js";
import { Flag } from "../ruler.js";
import type { Placed, Sides } from "../sizes.js";
import { BLOCK_FIELDS, Length, Padding, Shift, sidesOf, withPlace } from "../sizes.js";

/** An Axis by its `id`, or by its index in the figure's `blocks`. */
export const AxisName = Type.Union([Type.String({ maxLength: 100 }), Type.Integer({ minimum: 0 })]);
export type AxisName = Normal<typeof AxisName>;

export const Position = oneOf(["lt", "ct", "rt", "lc", "cc", "rc", "lb", "cb", "rb"]);

const LOOK_FIELDS = {
  position: optional(Position, 'Puts it inside its axis: "rt" is right top.'),
  title: optional(AnyDocument, "The title."),
  titlesize: textSize("the title"),
  titlecolor: inkColor("the title"),
  titlegap: withDefault(Shift, 8, "The gap after the title."),
  titleposition: withDefault(oneOf(["top", "left"]), "top", "Where the title is."),
  orientation: withDefault(oneOf(["vertical", "horizontal"]), "vertical", "The way that entries run."),
  nbanks: withDefault(Type.Integer({ minimum: 1, maximum: 1000 }), 1, "Columns; rows if it is horizontal."),
  labelsize: textSize("the entries"),
  labelcolor: inkColor("the entries"),
  merge: withDefault(Flag, false, "Plots with equal labels share an entry."),
  unique: withDefault(Flag, false, "Of plots with equal labels and kinds, only the first has an entry."),
  patchsize: withDefault(Type.Tuple([Length, Length]), [20, 20], "The room for an entry's symbol."),
  patchlabelgap: withDefault(Shift, 5, "The gap between a symbol and its label."),
  rowgap: withDefault(Shift, 3, "The gap between rows."),
  colgap: withDefault(Shift, 16, "The gap between columns."),
  padding: withDefault(Padding, 6, "Inside the frame: one number, or left, right, bottom, top."),
  margin: optional(Padding, "Outside the frame. 6 inside an axis, else 0."),
  framevisible: withDefault(Flag, true, "Whether the frame and background are drawn."),
  framecolor: inkColor("the frame"),
  framewidth: withDefault(Length, 1, "The width of the frame."),
  backgroundcolor: inherited(CssColor, "panelcolor", "White by default."),
  bgcolor: synonym(CssColor, "backgroundcolor"),
};

export const AxisLegendSchema = fields(LOOK_FIELDS);

const schema = fields({
  type: typeName("Legend", "axislegend"),
  axis: optional(
    oneOrEach(AxisName),
    "Whose plots it lists. By default those of its cell, or else its grid.",
  ),
  ...BLOCK_FIELDS,
  ...LOOK_FIELDS,
});

export type LegendLook = Omit<Normal<typeof AxisLegendSchema>, "padding" | "margin"> & {
  padding: Sides;
  margin: Sides;
};
export type Legend = Placed<Omit<Normal<typeof schema>, "padding" | "margin">> & LegendLook;

export function withSides<L extends Normal<typeof AxisLegendSchema>>(look: L): L & LegendLook {
  return { ...look, padding: sidesOf(look.padding), margin: sidesOf(look.margin ?? (look.position ? 6 : 0)) };
}

export const legend = {
  schema,
  normalise(given: Normal<typeof schema>, { pointer, overAxis }: Scope & { overAxis: boolean }): Legend {
    const free = !overAxis && !given.position;
    const vertical = given.orientation === "vertical";
    const unaligned = overAxis && given.halign === undefined && given.valign === undefined;
    const defaults = {
      tellwidth: free && vertical,
      tellheight: free && !vertical,
      ...(unaligned && { position: "rt" as const }),
      ...(overAxis && { margin: 6 }),
    };
    return withPlace(withSides({ ...defaults, ...given }), pointer);
  },
};
