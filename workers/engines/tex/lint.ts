import type { TexDocument } from "../../../model/documents/tex.js";
import type { Diagnostic } from "../../../model/problem.js";
import { lineAt, warning } from "../../../model/problem.js";

/** The fields that only a fragment has, with their defaults. */
const FRAGMENT_FIELDS = {
  class: "article",
  classoptions: "12pt",
  mode: "text",
  escape: false,
  line_width: undefined,
} as const;

const MOST_WARNINGS = 10;

/** A % straight after a digit was most likely meant as a percent sign. */
function lostPercents({ contents, escape, add_defaults: fragment }: TexDocument): Diagnostic[] {
  if (escape && fragment) return [];
  const comments = [...contents.matchAll(/\\[^]|%.*/g)].filter(
    ({ 0: found, index }) => found[0] === "%" && /\d/.test(contents[index - 1] ?? ""),
  );
  return comments.slice(0, MOST_WARNINGS).map(({ index }) =>
    warning("A % after a digit starts a comment, and the rest of the line is not set.", {
      pointer: "/contents",
      line: lineAt(contents, index),
      hint: "Write \\% for a percent sign, or set `escape`.",
    }),
  );
}

function unusedFields(document: TexDocument): Diagnostic[] {
  if (document.add_defaults) return [];
  return Object.entries(FRAGMENT_FIELDS)
    .filter(([name, value]) => document[name as keyof typeof FRAGMENT_FIELDS] !== value)
    .map(([name]) => warning(`\`${name}\` has no effect on a complete document.`, { pointer: `/${name}` }));
}

/** What the source alone shows to be amiss, on any engine. */
export function lint(document: TexDocument): Diagnostic[] {
  return [...lostPercents(document), ...unusedFields(document)];
}
