import { Type } from "@sinclair/typebox";
import type { TexEngine } from "../engines.js";
import { TEX_ENGINES } from "../engines.js";
import { conform, invalid } from "../schema/conform.js";
import { fields, FontSize, oneOf, optional, typeName, withDefault } from "../schema/fields.js";
import { chooseEngine } from "../tex/engine-choice.js";
import { stripComments } from "../tex/tokens.js";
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

export const LineWidth = optional(
  Type.Number({ exclusiveMinimum: 0, maximum: 10_000 }),
  "Wraps lines at this width, in pt.",
);
export const TexEngineChoice = optional(oneOf(["auto", ...TEX_ENGINES]), "The engine; `auto` picks one.");

export const TexSchema = fields({
  type: typeName("TEXDocument", "tex"),
  ...CONTENTS_FIELDS,
  add_defaults: optional(Type.Boolean(), "Wrap it as a fragment. True unless it has `\\documentclass`."),
  requires: withDefault(Type.String(), "", "TeX that goes before `\\documentclass`."),
  class: withDefault(Type.String({ pattern: "^[\\w./-]+$", title: "a class name" }), "article", "The class."),
  classoptions: withDefault(Type.String({ maxLength: 1000 }), "12pt", "The class's options."),
  preamble: withDefault(Type.String(), "", "TeX that is added to the default preamble."),
  template: optional(Type.String(), "The name of a reusable preamble, or its text."),
  mode: withDefault(oneOf(["text", "math", "display"]), "text", "The mode that the contents start in."),
  escape: withDefault(Type.Boolean(), false, "Read the contents as people type labels in plots."),
  fontsize: withDefault(FontSize, 12, "Scales the fragment, which is set at 12 pt."),
  line_width: LineWidth,
  engine: TexEngineChoice,
  fallback: optional(Type.Literal(true), "Set by the service where `auto` fell back on MathJax."),
  files: Files,
  crop: optional(Type.Boolean(), "Trim to the ink. On for complete documents, off for fragments."),
  page: Page,
});

export interface TexDocument {
  type: "TEXDocument";
  contents: string;
  add_defaults: boolean;
  requires: string;
  class: string;
  classoptions: string;
  preamble: string;
  template: string;
  mode: "text" | "math" | "display";
  escape: boolean;
  fontsize: number;
  line_width?: number;
  engine: TexEngine;
  /** `auto` found no TeX and fell back on MathJax, which the handle warns of. */
  fallback?: true;
  files: Record<string, StoredFile>;
  crop: boolean;
  page: number;
}

export const texKind: Kind<TexDocument> = {
  schema: TexSchema,
  normalise(input, context) {
    const { encoding, fallback, ...given } = conform(TexSchema, input, context);
    const contents = readSource({ contents: given.contents, encoding }, "tex", context);
    const complete = /\\documentclass\s*[[{]/.test(stripComments(contents));
    const fragment = given.add_defaults ?? !complete;
    if (fragment && complete && !given.escape) {
      throw invalid(
        `${context.pointer}/add_defaults`,
        "is true, but the contents have \\documentclass.",
        "Leave it out.",
      );
    }
    const source = Object.assign(given, {
      contents,
      add_defaults: fragment,
      requires: readPreamble(given.requires, "requires", context),
      classoptions: given.classoptions.trim(),
      preamble: readPreamble(given.preamble, "preamble", context),
      template: readTemplate(fragment ? given.template : (given.template ?? ""), "tex", context),
      files: readFiles(given.files, context.pointer),
      crop: given.crop ?? !fragment,
    });
    const chosen = chooseEngine(source, given.engine ?? "auto", context);
    context.needs.add(chosen.engine);
    return Object.assign(source, fallback && chosen.engine === "mathjax" ? { fallback } : {}, chosen);
  },
};
