/** Typesets the documents that a figure holds, and says what becomes of those that fail. */
import { canonicalJson } from "../../model/canonical.js";
import type { OnError } from "../../model/documents/label-attributes.js";
import type { Drawing } from "../../model/drawing.js";
import type { Diagnostic } from "../../model/problem.js";
import { excerpt, Problem, relocate, wouldRecur } from "../../model/problem.js";
import type { DocumentInput, Nested } from "../../model/schema/fields.js";
import type { TaskContext, Typeset } from "../tasks/context.js";

/** A document, and where it stands in the request. */
export interface Wanted {
  document: Nested | DocumentInput;
  pointer: string;
}

/** A crossed box the size of a capital letter. */
const PLACEHOLDER: Drawing = {
  width: 12,
  height: 12,
  depth: 2,
  alt: "failed label",
  items: [
    {
      kind: "path",
      d: "M.5 .5h11v11h-11zM.5 .5l11 11M11.5 .5l-11 11",
      stroke: { paint: "#d00000", width: 1, join: "round" },
    },
  ],
};

/** One result for each wanted, in order. Equal documents are compiled once and share their drawing. */
export async function typesetAll(wanted: Wanted[], context: TaskContext): Promise<(Typeset | Problem)[]> {
  const slots = new Map<string, number>();
  const byIdentity = new Map<unknown, number>();
  const distinct: Wanted["document"][] = [];
  for (const { document } of wanted) {
    if (byIdentity.has(document)) continue;
    const key = canonicalJson(document);
    if (!slots.has(key)) slots.set(key, distinct.push(document) - 1);
    byIdentity.set(document, slots.get(key)!);
  }
  const results = await context.typeset(distinct);
  return wanted.map(({ document }) => results[byIdentity.get(document)!]!);
}

function nameOf({ document }: Wanted): string {
  const { type, contents } =
    typeof document === "string"
      ? { type: "tex", contents: document }
      : (document as Record<string, unknown>);
  return typeof contents === "string" && /^(tex|typst)/i.test(String(type))
    ? `The label "${excerpt(contents)}"`
    : "A label";
}

/**
 * The drawing of a label, with its warnings added to `warnings`; undefined where it failed and is left
 * out. A passing fault always fails the whole figure, which would otherwise be stored without the label.
 */
export function drawingOrFallback(
  result: Typeset | Problem,
  wanted: Wanted,
  { onError, warnings }: { onError: OnError; warnings: Diagnostic[] },
): Drawing | undefined {
  if (!(result instanceof Problem)) {
    warnings.push(...relocate(result.warnings, wanted.pointer));
    return result.drawing;
  }
  const problem = result.within(wanted.pointer, `${nameOf(wanted)} failed: ${result.message}`);
  if (onError === "error" || !wouldRecur(problem)) throw problem;
  warnings.push({ ...problem.diagnostics[0], severity: "warning", message: problem.message });
  return onError === "placeholder" ? PLACEHOLDER : undefined;
}

const MOST_WARNINGS = 200;

/** Warnings without repeats, and no more than a handle should carry. */
export function condense(warnings: Diagnostic[]): Diagnostic[] {
  const distinct = [...new Map(warnings.map((each) => [canonicalJson(each), each])).values()];
  if (distinct.length <= MOST_WARNINGS) return distinct;
  return [
    ...distinct.slice(0, MOST_WARNINGS),
    { severity: "warning", message: `There are ${distinct.length - MOST_WARNINGS} more warnings.` },
  ];
}
