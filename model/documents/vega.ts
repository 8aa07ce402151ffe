import { Type } from "@sinclair/typebox";
import { conform, invalid } from "../schema/conform.js";
import type { Normal } from "../schema/fields.js";
import { fields, oneOf, typeName, withDefault } from "../schema/fields.js";
import type { StoredFile } from "./contents.js";
import { Files, readFiles } from "./contents.js";
import type { Kind } from "./kind.js";
import { OnError } from "./label-attributes.js";
import { normaliseReplacing, TEX_SETUP_FIELDS } from "./replace-text.js";

export const VegaSchema = fields({
  type: typeName("VegaLite", "vega-lite", "vega"),
  spec: Type.Unsafe<Record<string, unknown>>({
    type: "object",
    description:
      "A Vega-Lite or Vega specification. Its data is inline, or a `url` that names one of `files`.",
  }),
  files: Files,
  replace_text: withDefault(
    Type.Union([Type.Boolean(), oneOf(["all"])]),
    true,
    'Which text is typeset: `true` for text that holds TeX, `"all"`, or `false` for none.',
  ),
  ...TEX_SETUP_FIELDS,
  on_error: withDefault(OnError, "error", "What becomes of a label that fails."),
});

export type VegaDocument = Omit<Normal<typeof VegaSchema>, "files" | "spec"> & {
  spec: Record<string, unknown>;
  files: Record<string, StoredFile>;
};

/** Far deeper than a chart or its GeoJSON goes, and far short of what would exhaust the stack. */
const MAX_DEPTH = 100;

function isTooDeep(value: unknown, depth = 0): boolean {
  if (typeof value !== "object" || value === null) return false;
  return depth > MAX_DEPTH || Object.values(value).some((inner) => isTooDeep(inner, depth + 1));
}

export const vegaKind: Kind<VegaDocument> = {
  schema: VegaSchema,
  normalise(input, context) {
    const given = conform(VegaSchema, input, context);
    if (isTooDeep(given.spec))
      throw invalid(`${context.pointer}/spec`, `is nested more than ${MAX_DEPTH} deep.`);
    const { replace_text } = given;
    return {
      ...normaliseReplacing(given, context),
      replace_text,
      files: readFiles(given.files, context.pointer),
    };
  },
};
