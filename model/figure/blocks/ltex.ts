import { Type } from "@sinclair/typebox";
import { invalid } from "../../schema/conform.js";
import type { Nested, Normal } from "../../schema/fields.js";
import { Angle, AnyDocument, fields, FontSize, oneOf, optional, Positive } from "../../schema/fields.js";
import { typeName, withDefault } from "../../schema/fields.js";
import type { Scope } from "../part.js";
import { inkColor, isUsualSize, synonym } from "../part.js";
import type { Placed, Sides } from "../sizes.js";
import { BLOCK_FIELDS, Padding, sidesOf, withPlace } from "../sizes.js";

const Side = oneOf(["left", "right", "bottom", "top", "topleft", "topright", "bottomleft", "bottomright"]);
export type Side = Normal<typeof Side>;

const schema = fields({
  type: typeName("LTeX", "Label"),
  tex: optional(AnyDocument, "Any document. Required."),
  text: synonym(AnyDocument, "tex"),
  ...BLOCK_FIELDS,
  side: optional(Side, "Stands beside its cell, where an axis has its ticks and title."),
  scale: withDefault(Positive, 1, "Enlarges it."),
  rotation: withDefault(Angle, 0, "Counter-clockwise."),
  padding: withDefault(Padding, 0, "One number, or left, right, bottom, top."),
  visible: withDefault(Type.Boolean(), true, "Whether it is drawn. It keeps its room."),
  color: inkColor("its default ink"),
  fontsize: optional(FontSize, "The size of its text: the figure's for a label, else the document's own."),
  render_density: optional(Type.Number({ minimum: 0.01, maximum: 100 }), "Rasterises it, at pixels per pt."),
});

export type LTeX = Placed<Omit<Normal<typeof schema>, "padding">> & { tex: Nested; padding: Sides };

export const ltex = {
  schema,
  normalise(given: Normal<typeof schema>, { pointer, theme }: Scope): LTeX {
    const { tex, fontsize, ...rest } = given;
    if (!tex) throw invalid(`${pointer}/tex`, "is required.");
    const own = fontsize === undefined || isUsualSize(fontsize, tex, theme) ? {} : { fontsize };
    return { ...withPlace(rest, pointer), tex, padding: sidesOf(given.padding), ...own };
  },
};
