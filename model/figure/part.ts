/** What the blocks and plots of a Figure have in common: how each kind is declared and normalised. */
import type { TObject, TOptional, TSchema } from "@sinclair/typebox";
import type { Context } from "../documents/kind.js";
import type { Color } from "../drawing.js";
import { isRecord } from "../schema/conform.js";
import type { Filled, Nested, Normal } from "../schema/fields.js";
import { CssColor, FontSize, optional } from "../schema/fields.js";

/** The figure's values that its parts inherit. */
export interface Theme {
  fontsize: number;
  textcolor: Color;
  /** Behind an axis or a legend. */
  panelcolor: Color;
  language: "tex" | "typst";
}

/** Where a part stands while it is normalised. */
export interface Scope {
  pointer: string;
  theme: Theme;
  context: Context;
  /** Collects the tick formats, whose characters bear on the choice of engine. */
  formats: string[];
}

/** One kind of block or plot. `normalise` gets what `conform` and `settle` left. */
export interface Part<S extends TObject, N, Extra = unknown> {
  schema: S;
  normalise(given: Normal<S>, scope: Scope & Extra): N;
}

export type NormalOf<P> = P extends { normalise(...given: never[]): infer N } ? N : never;

export function inherited<S extends TSchema>(schema: S, from: keyof Theme, description: string): Filled<S> {
  return { ...optional(schema, description), "x-inherits": from } as unknown as Filled<S>;
}

export function textSize(of: string): Filled<typeof FontSize> {
  return inherited(FontSize, "fontsize", `The size of ${of}. By default the figure's \`fontsize\`.`);
}

export function inkColor(of: string): Filled<typeof CssColor> {
  return inherited(CssColor, "textcolor", `The colour of ${of}. By default the figure's \`textcolor\`.`);
}

/** Another name for a field. The normal form has the field alone. */
export function synonym<S extends TSchema>(schema: S, of: string): TOptional<S> {
  const { default: _, "x-inherits": __, ...plain } = schema;
  return { ...optional(plain as S, `The same as \`${of}\`.`), "x-synonym": of };
}

/** Folds synonyms, fills what is inherited, and drops empty labels, which are Makie's way to have none. */
export function settle<S extends TObject>(schema: S, conformed: Normal<S>, theme: Theme): Normal<S> {
  const value = { ...(conformed as Record<string, unknown>) };
  for (const [name, field] of Object.entries(schema.properties)) {
    const given = value[name];
    if (given === undefined) {
      if (field["x-inherits"]) value[name] = theme[field["x-inherits"] as keyof Theme];
      continue;
    }
    const blank = isRecord(given) && given.contents === "" && /^(TEX|Typst)/.test(String(given.type));
    if (field["x-synonym"]) value[field["x-synonym"]] = given;
    if (field["x-synonym"] || (blank && /(label|title)$/.test(name))) delete value[name];
  }
  return value as Normal<S>;
}

/** Normalises a conformed value by the kind that its `type` names. */
export function normalisePart<N, Extra>(
  kinds: readonly { schema: TObject; normalise(given: never, scope: Scope & Extra): N }[],
  given: { type: string },
  scope: Scope & Extra,
): N {
  const kind = kinds.find(({ schema }) => schema.properties.type!.const === given.type)!;
  return kind.normalise(settle(kind.schema, given as never, scope.theme) as never, scope);
}

export function at<S extends Scope>(scope: S, ...path: (string | number)[]): S {
  return { ...scope, pointer: [scope.pointer, ...path].join("/") };
}

/** Whether a document is a label as a bare string makes it. All others stand at their true size. */
export function isLabel(document: object, language: Theme["language"]): boolean {
  const { type, escape, add_defaults, fontsize, line_width } = document as Record<string, unknown>;
  const typed = escape === true || (type === "TypstDocument" && language === "typst");
  return typed && add_defaults === true && fontsize === 12 && line_width === undefined;
}

/** Whether a `fontsize` only repeats the size that a document has in this figure anyway. */
export function isUsualSize(fontsize: unknown, document: Nested, theme: Theme): boolean {
  if (isLabel(document, theme.language)) return fontsize === theme.fontsize;
  return "contents" in document && "type" in document && fontsize === document.fontsize;
}
