import type { TSchema } from "@sinclair/typebox";
import type { EngineName, TexEngine } from "../engines.js";
import type { Limits } from "../limits.js";
import type { Walk } from "../schema/conform.js";
import type { DocumentInput } from "../schema/fields.js";

/** Named templates, by language. */
export interface Templates {
  tex: Record<string, string>;
  typst: Record<string, string>;
}

/** What a document's normal form depends on beside the document: the operator's set-up. */
export interface Setup {
  limits: Limits;
  templates: Templates;
  defaultEngine: TexEngine | "auto";
  /** The name of the template for fragments that name none. */
  defaultTemplate?: string | undefined;
}

export interface Environment extends Setup {
  /** The engines that `auto` may resolve to. */
  engines: ReadonlySet<EngineName>;
}

/** The state of one walk through a document. */
export interface Context extends Required<Walk> {
  environment: Environment;
  /** Collects the engines that a worker must have to compile it. */
  needs: Set<EngineName>;
  /** This context with another reading of the bare strings that are nested here. */
  withLabels(label: (text: string) => DocumentInput): Context;
}

/** One type of document: its schema, whose `type` field names it, and its normal form. */
export interface Kind<D> {
  schema: TSchema;
  normalise(input: Record<string, unknown>, context: Context): D;
}
