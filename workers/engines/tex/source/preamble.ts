/** What a fragment's process reads ahead. Few preambles serve many labels, so each is worked out once. */
import { LRUCache } from "lru-cache";
import type { TexDocument } from "../../../../model/documents/tex.js";
import { sha256 } from "../../../../model/hash.js";
import { MEGABYTE } from "../../../../model/limits.js";
import { harmlessMacros } from "../shared/harmless.js";
import type { Needs } from "./needs.js";
import { fragmentFiles } from "./files.js";
import type { Texts } from "./texts.js";

export interface Preamble {
  files: Record<string, string>;
  /** Processes with one key can stand in for each other. */
  key: string;
  /** The macros that it defines, if it is harmless and so allows shared runs. */
  macros: ReadonlySet<string> | undefined;
}

/** About the size of the wrapper that every preamble holds. */
const WRAPPER_BYTES = 10_000;

const known = new LRUCache<string, Preamble>({
  maxSize: 4 * MEGABYTE,
  sizeCalculation: (_, name) => 2 * name.length + WRAPPER_BYTES,
});

export function preambleOf(
  document: TexDocument,
  { requires, template, preamble }: Texts,
  needs: Needs,
): Preamble {
  const { engine, class: kind, classoptions } = document;
  const name = JSON.stringify([engine, kind, classoptions, requires, template, preamble, needs]);
  let made = known.get(name);
  if (!made) {
    const plainClass = /^(article|standalone)$/.test(kind) && /^[\w\s,=.]*$/.test(classoptions);
    made = {
      files: fragmentFiles(document, { requires, template, preamble }, needs),
      key: sha256(name),
      macros: plainClass ? harmlessMacros([requires, template, preamble].join("\n")) : undefined,
    };
    known.set(name, made);
  }
  return made;
}
