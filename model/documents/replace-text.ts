/** `replace_text`, and the TeX set-up for the text that is found in an SVG or a chart. */
import { Type } from "@sinclair/typebox";
import type { TexEngine } from "../engines.js";
import { pointerTo } from "../problem.js";
import { conform, invalid, isRecord } from "../schema/conform.js";
import type { Nested, Normal } from "../schema/fields.js";
import { AnyDocument, fields, oneOf, optional } from "../schema/fields.js";
import type { Context } from "./kind.js";
import { checkLabelCount } from "./placed-label.js";
import { TexEngineChoice, texKind, TexSchema } from "./tex.js";

export const TEX_SETUP_FIELDS = {
  template: optional(Type.String(), "The template for the text that is typeset: a name, or its text."),
  preamble: optional(Type.String(), "TeX that is added to the preamble of the text that is typeset."),
  engine: TexEngineChoice,
  fallback: TexSchema.properties.fallback,
};

export const REPLACE_TEXT_FIELDS = {
  replace_text: optional(
    Type.Union([Type.Boolean(), oneOf(["all"]), Type.Record(Type.String(), AnyDocument)], {
      title: 'true, false, "all" or a map from text to a document',
    }),
    'Typesets the text of an SVG base: `true` where it holds math, `"all"`, or by a map from text to a document.',
  ),
  ...TEX_SETUP_FIELDS,
};

const SetupSchema = fields(TEX_SETUP_FIELDS);
const ReplacingSchema = fields(REPLACE_TEXT_FIELDS);

/** The fields as a normalised document has them: absent unless they change the picture. */
export type Replacing = Normal<typeof ReplacingSchema>;
type GivenSetup = Normal<typeof SetupSchema>;

export interface TexSetup {
  template: string;
  preamble: string;
  engine: TexEngine;
  fallback?: true;
}

/** Text as SVG shows it, which is what the keys of a map are compared with. */
export function tidyText(text: string): string {
  return text.replace(/\s+/g, " ").trim().normalize("NFC");
}

/** The text is not known until a worker reads it, so the engine is the one for a plain label. */
function resolveSetup(given: GivenSetup, context: Context): TexSetup {
  const { template, preamble, engine, fallback } = texKind.normalise(
    { type: "tex", contents: "", ...given },
    context,
  );
  return { template, preamble, engine, ...(fallback && { fallback }) };
}

/** The context in which the bare strings of `input` are labels with its template, preamble and engine. */
export function withOwnSetup(input: Record<string, unknown>, context: Context): Context {
  const own = Object.entries(input).filter(([name]) => Object.hasOwn(TEX_SETUP_FIELDS, name));
  if (own.length === 0) return context;
  const setup = conform(SetupSchema, Object.fromEntries(own), context);
  // A fault in it is reported where it was written, and not at the first label.
  resolveSetup(setup, { ...context, needs: new Set() });
  return context.withLabels((contents) => ({ type: "TEXDocument", contents, escape: true, ...setup }));
}

function normaliseMap(map: Record<string, Nested>, context: Context): Record<string, Nested> {
  const pointer = `${context.pointer}/replace_text`;
  checkLabelCount(Object.keys(map).length, context.environment.limits.labels, pointer);
  const result = new Map<string, Nested>();
  for (const [given, document] of Object.entries(map)) {
    const key = tidyText(given);
    if (key === "") throw invalid(pointer, "has an empty key.", "Each key is a text that the SVG shows.");
    if (result.has(key)) throw invalid(pointerTo(pointer, given), "is given twice.");
    result.set(key, document);
  }
  return Object.fromEntries(result);
}

/** Settles the fields of REPLACE_TEXT_FIELDS in a document that `conform` has been over. */
export function normaliseReplacing<D extends Replacing>(document: D, context: Context): D {
  const { replace_text, template, preamble, engine, fallback, ...rest } = document;
  if (!replace_text || (isRecord(replace_text) && Object.keys(replace_text).length === 0)) return rest as D;
  if (typeof replace_text === "object")
    return { ...rest, replace_text: normaliseMap(replace_text, context) } as D;
  return { ...rest, replace_text, ...resolveSetup({ template, preamble, engine, fallback }, context) } as D;
}
