import { normaliseLabel, PLACED_LABEL_FIELDS } from "../../documents/placed-label.js";
import { invalid } from "../../schema/conform.js";
import { fields, optional, typeName } from "../../schema/fields.js";
import { isUsualSize, synonym } from "../part.js";
import { plotKind } from "./common.js";

const schema = fields({
  type: typeName("teximg", "text"),
  ...PLACED_LABEL_FIELDS,
  tex: optional(PLACED_LABEL_FIELDS.tex, "Any document, or one for each position. Required."),
  text: synonym(PLACED_LABEL_FIELDS.tex, "tex"),
});

export const teximg = plotKind(schema, ({ tex, ...rest }, { pointer, theme }) => {
  if (!tex) throw invalid(`${pointer}/tex`, "is required.");
  const given = { ...rest, tex };
  const { fontsize: _, space = "data", color = theme.textcolor, ...label } = normaliseLabel(given, pointer);
  const { fontsize } = given;
  if ([space, label.markerspace].flat().includes("image")) {
    const field = [space].flat().includes("image") ? "space" : "markerspace";
    throw invalid(
      `${pointer}/${field}`,
      'is "image", which an Axis does not have.',
      "Use data, relative or pixel.",
    );
  }
  const usual = fontsize === undefined || [tex].flat().every((each) => isUsualSize(fontsize, each, theme));
  return { ...label, space, color, ...(!usual && { fontsize }) };
});
