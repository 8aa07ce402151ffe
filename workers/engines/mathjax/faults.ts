/** MathJax's errors as problems, on the user's own line. */
import type { TexDocument } from "../../../model/documents/tex.js";
import type { Place } from "../../../model/problem.js";
import { excerpt, lineAt, Problem } from "../../../model/problem.js";
import { PACKAGES } from "../../../model/tex/packages.js";
import { hintFor } from "../tex/diagnostics/hints.js";

export const NEEDS_TEX =
  "It needs real TeX: set `engine` to auto, with TeX Live installed (./scripts/setup).";

/** A fault that is found here and not by MathJax. `needle` is the source that caused it. */
export class TexFault extends Error {
  constructor(
    message: string,
    readonly needle?: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}

/** MathJax throws these as plain objects. */
interface TexError {
  id: string;
  message: string;
}

const BALANCE = hintFor("Missing }")!;
const LOOP = "Look for a macro that calls itself.";

const HINTS: [id: RegExp, hint: string][] = [
  [/^Max(Macro|Buffer)/, LOOP],
  [/^Double/, hintFor("Double superscript")!],
  [/Left|Right|Middle/, hintFor("Missing \\right")!],
  [/Delim/, hintFor("Missing delimiter")!],
  [/Dim/, hintFor("Illegal unit of measure")!],
  [/^Misplaced/, hintFor("Misplaced alignment tab")!],
  [/Hash/, hintFor("macro parameter character")!],
  [/Close|Open|^Env|End|Brace/, BALANCE],
  [/^Missing(Arg|Script)/, "Give it its argument, in braces."],
];

function undefinedName(message: string, name: string, kind: "commands" | "environments"): TexFault {
  const owner = PACKAGES.find((entry) => entry[kind].includes(name));
  const similar = /^Did you mean.*/.exec(hintFor(message) ?? "")?.[0];
  const hint = owner
    ? `MathJax lacks this part of the package ${owner.name}. ${NEEDS_TEX}`
    : (similar ??
      "Check its spelling, or define it in the preamble. What only LaTeX has needs a TeX engine.");
  return new TexFault(message, kind === "commands" ? `\\${name}` : `{${name}}`, hint);
}

export function undefinedCommand(name: string): TexFault {
  return undefinedName(`Undefined control sequence \\${name}`, name, "commands");
}

export function undefinedEnvironment(name: string): TexFault {
  return undefinedName(`MathJax has no environment ${name} here.`, name, "environments");
}

function faultOf(error: unknown): TexFault | undefined {
  if (error instanceof TexFault) return error;
  if (error instanceof RangeError) return new TexFault("The source nests too deeply.", undefined, LOOP);
  if (error instanceof Error) return undefined;
  // mhchem throws an id and a message as a pair.
  const { id, message } = Array.isArray(error) ? { id: "", message: String(error[1]) } : (error as TexError);
  return new TexFault(message, undefined, HINTS.find(([pattern]) => pattern.test(id))?.[1]);
}

/** Where the user's texts first have `needle`. */
export function placeOf(document: TexDocument, needle: string): Place | undefined {
  const part = (["contents", "preamble", "template", "requires"] as const).find((name) =>
    document[name].includes(needle),
  );
  return part && { pointer: `/${part}`, line: lineAt(document[part], document[part].indexOf(needle)) };
}

/** The problem for what was thrown while the source at `reached` was read. Rethrows what is no fault of it. */
export function problemOf(error: unknown, document: TexDocument, reached: Place): Problem {
  if (error instanceof Problem) return error;
  const fault = faultOf(error);
  if (!fault) throw error;
  const { message, needle, hint = hintFor(message) ?? "Check the source near this line." } = fault;
  const lines = document.contents.split("\n");
  if (reached.pointer !== "/contents")
    return new Problem("compile_error", excerpt(message, 500), { ...reached, hint });
  const line = Math.min(reached.line ?? 1, lines.length);
  // An argument is read to its end before its inside is, so the cause may lie on an earlier line.
  const earlier = needle ? lines.slice(0, line).findLastIndex((text) => text.includes(needle)) : -1;
  const elsewhere = needle && earlier < 0 ? placeOf(document, needle) : undefined;
  const place = elsewhere ?? { ...reached, line: earlier < 0 ? line : earlier + 1 };
  return new Problem("compile_error", excerpt(message, 500), { ...place, hint });
}
