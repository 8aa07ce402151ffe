import type { Diagnostic, Place } from "../../../model/problem.js";
import { excerpt, pointerTo, Problem } from "../../../model/problem.js";
import { withoutPaths } from "../log-paths.js";
import type { TypstMessage } from "./compiler.js";
import type { TypstSource } from "./source.js";

export const MAIN_FILE = "figtex-main.typ";

const MOST_ERRORS = 10;

const HINTS: [RegExp, string][] = [
  [/^unknown variable/, "Check its spelling, or define it with #let in `preamble`."],
  [
    /^unclosed delimiter/,
    "Close the bracket, quote or $ that opens on this line; write \\$ for a dollar sign.",
  ],
  [/^file not found/, "Send the file in `files`, under the name that the document uses."],
  [/^failed to load file/, "A document reads only what is in its `files`."],
  [/^unknown font family/, "Send the font in `files`, or install it on the workers."],
];

function placeOf({ file, package: from, line }: TypstMessage, source: TypstSource): Place {
  if (from || line === undefined) return {};
  return file === MAIN_FILE ? source.locate(line) : { pointer: pointerTo("/files", file), line };
}

const MISSING_PACKAGE = /package not found|failed to (download|load) package/;
export const PACKAGE_SPEC = /@[\w-]+\/[\w-]+:\d+\.\d+\.\d+/;

/** `trace` has the calls that led to the message, which say where in the user's text a package failed. */
function diagnosticOf(
  found: TypstMessage,
  trace: TypstMessage[],
  source: TypstSource,
): Omit<Diagnostic, "severity"> {
  const place = [found, ...trace].map((each) => placeOf(each, source)).find(({ pointer }) => pointer) ?? {};
  if (MISSING_PACKAGE.test(found.message)) {
    const name =
      PACKAGE_SPEC.exec(found.message)?.[0] ??
      PACKAGE_SPEC.exec(found.excerpt ?? "")?.[0] ??
      "that it imports";
    const hint = "Put it in the folder FIGTEX_TYPST_PACKAGES, or allow FIGTEX_DOWNLOADS=typst.";
    return { message: `The package ${name} is not installed.`, ...place, hint };
  }
  const [stated = "", given] = found.message.split(", hints: ");
  const message = excerpt(withoutPaths(stated), 1000);
  const known = HINTS.find(([pattern]) => pattern.test(message))?.[1];
  // Typst's own hint about files speaks of its command line.
  const hint = given?.includes("--root") ? known : (given ?? known);
  return { message, ...place, ...(hint && { hint }) };
}

export function typstDiagnostics(
  messages: TypstMessage[],
  severity: Diagnostic["severity"],
  source: TypstSource,
): Diagnostic[] {
  return messages
    .flatMap((found, index) => {
      if (found.trace) return [];
      const end = messages.findIndex(({ trace }, other) => other > index && !trace);
      return [
        { severity, ...diagnosticOf(found, messages.slice(index + 1, end < 0 ? undefined : end), source) },
      ];
    })
    .slice(0, MOST_ERRORS);
}

export function typstLog(version: string, diagnostics: Diagnostic[]): string {
  const lines = diagnostics.map(
    ({ severity, message, line }) => `${severity}${line ? ` on line ${line}` : ""}: ${message}\n`,
  );
  return `Typst ${version}\n${lines.join("")}`;
}

export function typstProblem(errors: Diagnostic[]): Problem {
  return new Problem("compile_error", errors[0]?.message ?? "Typst gave no document.", errors);
}
