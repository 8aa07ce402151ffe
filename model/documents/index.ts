/** The table of document types, and normalising. */
import type { TSchema } from "@sinclair/typebox";
import type { EngineName } from "../engines.js";
import { Problem } from "../problem.js";
import { chooseByType, conform, invalid, isRecord } from "../schema/conform.js";
import type { DocumentInput, Reference } from "../schema/fields.js";
import { fields, Hash } from "../schema/fields.js";
import { figureKind } from "./figure.js";
import type { Context, Environment } from "./kind.js";
import { overlayKind } from "./overlay.js";
import { epsKind, imageKind, pdfKind, svgKind } from "./pictures.js";
import { texKind } from "./tex.js";
import { typstKind } from "./typst.js";
import { vegaKind } from "./vega.js";

const KINDS = [texKind, typstKind, svgKind, pdfKind, epsKind, imageKind, overlayKind, figureKind, vegaKind];

/** A normalised document: what is hashed, stored and compiled. */
export type Document = ReturnType<(typeof KINDS)[number]["normalise"]>;

export const DOCUMENT_SCHEMAS: TSchema[] = KINDS.map(({ schema }) => schema);
export const ReferenceSchema = fields({ hash: Hash }, { description: "A document compiled earlier." });

export interface Normalised {
  document: Document | Reference;
  /** The engines that a worker must have to compile it. */
  needs: EngineName[];
}

/** What a bare string is short for. */
export function label(contents: string): DocumentInput {
  return { type: "TEXDocument", contents, escape: true };
}

export function isReference(document: object): document is Reference {
  return !("type" in document);
}

/** Checks a document and gives its normal form. Normalising a normal form changes nothing. */
export function normalise(input: unknown, environment: Environment, pointer = ""): Normalised {
  const needs = new Set<EngineName>();

  function contextAt(at: string, depth: number, labelFor: (text: string) => DocumentInput): Context {
    return {
      pointer: at,
      environment,
      needs,
      document: (nested, place) =>
        visit(typeof nested === "string" ? labelFor(nested) : nested, place, depth + 1),
      withLabels: (other) => contextAt(at, depth, other),
    };
  }

  function visit(value: unknown, at: string, depth: number): Document | Reference {
    if (!isRecord(value)) throw invalid(at, "must be a document, a label string or {hash}.");
    if ("hash" in value && !("type" in value)) return conform(ReferenceSchema, value, { pointer: at });
    // A handle stands for its document, so clients can pass on what they were given.
    if ("hash" in value && "links" in value)
      return conform(ReferenceSchema, { hash: value.hash }, { pointer: at });
    if (depth > environment.limits.nesting) {
      throw new Problem("too_large", `Documents are nested more than ${environment.limits.nesting} deep.`, {
        pointer: at,
        hint: "Compile the inner document first, and refer to it as {hash}.",
      });
    }
    const schema = chooseByType(DOCUMENT_SCHEMAS, value, at);
    // Editors find a file's JSON Schema by this field.
    const { $schema: _, ...own } = value;
    return KINDS[DOCUMENT_SCHEMAS.indexOf(schema)]!.normalise(own, contextAt(at, depth, label));
  }

  const document = visit(typeof input === "string" ? label(input) : input, pointer, 0);
  return { document, needs: [...needs].sort() };
}
