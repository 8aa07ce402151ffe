/** Finds TeX commands whose backslash a string escape took, as "\f" takes that of `\frac`. */
import { lineAt, Problem } from "../problem.js";

const ESCAPES: Record<string, string> = {
  "\b": "b",
  "\f": "f",
  "\t": "t",
  "\r": "r",
  "\n": "n",
  "\v": "v",
  "\x07": "a",
};

/** No text has these, so they are a lost backslash wherever they stand. A lone form feed parts pages. */
const CONTROL = /[\b\v\x07][a-zA-Z]{0,30}|\f[a-zA-Z]{1,30}/;

/** White space is a lost backslash only where the rest of a common command follows it. */
const WHITE_SPACE =
  /(?:(?<![\n\t])\t(?:heta|imes|au|ilde|anh?|frac|ikz|riangle|ext(?:bf|it|rm|sf|tt|color)?(?=\{))|\r(?:ho|ight(?:arrow)?|angle|floor|ceil|vert|m)|\n(?:abla|eq|otin)|(?<=[^$]\$|^\$|[_^])\nu(?=[_^$\\}]| *=))(?![a-zA-Z])/;

export function checkEscapes(text: string, pointer: string): void {
  // Whole files are indented with tabs and broken anywhere, and seldom typed into a string.
  const found = CONTROL.exec(text) ?? (text.includes("\\documentclass") ? null : WHITE_SPACE.exec(text));
  if (!found) return;
  const command = `\\${ESCAPES[found[0][0]!]}${found[0].slice(1)}`;
  throw new Problem(
    "invalid_document",
    `The text has a control character where ${command} was probably meant.`,
    {
      line: lineAt(text, found.index),
      pointer,
      hint: `The backslash was lost to an escape: in JSON, double each backslash and write "\\${command}".`,
    },
  );
}
