import { normaliseLabel, PLACED_LABEL_FIELDS } from "../../documents/placed-label.js";
import { invalid } from "../../schema/conform.js";
import { fields, typeName } from "../../schema/fields.js";
import { isUsualSize } from "../part.js";
import { plotKind } from "./common.js";

const schema = fields({ type: typeName("teximg", "text"), ...PLACED_LABEL_FIELDS });

export const teximg = plotKind(schema, (given, { pointer, theme }) => {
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
  const usual =
    fontsize === undefined || [given.tex].flat().every((tex) => isUsualSize(fontsize, tex, theme));
  return { ...label, space, color, ...(!usual && { fontsize }) };
});
