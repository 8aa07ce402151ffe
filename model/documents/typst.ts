import { Type } from "@sinclair/typebox";
import { conform } from "../schema/conform.js";
import { fields, FontSize, optional, typeName, withDefault } from "../schema/fields.js";
import type { StoredFile } from "./contents.js";
import {
  CONTENTS_FIELDS,
  Files,
  Page,
  readFiles,
  readPreamble,
  readSource,
  readTemplate,
} from "./contents.js";
import type { Kind } from "./kind.js";
import { LineWidth } from "./tex.js";

export const TypstSchema = fields({
  type: typeName("TypstDocument", "typst"),
  ...CONTENTS_FIELDS,
  add_defaults: withDefault(Type.Boolean(), true, "Wrap it as a fragment."),
  preamble: withDefault(Type.String(), "", "Typst that goes before the contents."),
  template: optional(Type.String(), "The name of a reusable preamble, or its text."),
  fontsize: withDefault(FontSize, 12, "The text size, in pt."),
  line_width: LineWidth,
  inputs: withDefault(Type.Record(Type.String(), Type.String()), {}, "The values of `sys.inputs`."),
  files: Files,
  crop: optional(Type.Boolean(), "Trim to the ink. On for complete documents, off for fragments."),
  page: Page,
});

export interface TypstDocument {
  type: "TypstDocument";
  contents: string;
  add_defaults: boolean;
  preamble: string;
  template: string;
  fontsize: number;
  line_width?: number;
  inputs: Record<string, string>;
  files: Record<string, StoredFile>;
  crop: boolean;
  page: number;
}

export const typstKind: Kind<TypstDocument> = {
  schema: TypstSchema,
  normalise(input, context) {
    const { encoding, ...given } = conform(TypstSchema, input, context);
    context.needs.add("typst");
    return Object.assign(given, {
      contents: readSource({ contents: given.contents, encoding }, "typst", context),
      preamble: readPreamble(given.preamble, "preamble", context),
      template: readTemplate(given.add_defaults ? given.template : (given.template ?? ""), "typst", context),
      files: readFiles(given.files, context.pointer),
      crop: given.crop ?? !given.add_defaults,
    });
  },
};
