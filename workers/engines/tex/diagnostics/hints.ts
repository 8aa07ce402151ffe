/** The fixes for TeX's common errors. */
import { packageFor, usePackage } from "../../../../model/tex/packages.js";
import { closest, distance } from "fastest-levenshtein";
import { HARMLESS_COMMANDS } from "../shared/harmless-commands.js";

function undefinedCommand(name: string): string {
  const entry = packageFor(name, "commands");
  if (entry) return `Add ${usePackage(entry)} to the preamble.`;
  const similar = closest(name, [...HARMLESS_COMMANDS]);
  const close = similar !== name && distance(name, similar) <= (name.length > 4 ? 2 : 1);
  return close
    ? `Did you mean \\${similar}?`
    : "Check its spelling, or define it or load its package in the preamble.";
}

function undefinedEnvironment(name: string): string {
  const entry = packageFor(name, "environments");
  if (entry?.name === "pgfplots")
    return `Put it inside a tikzpicture, with ${usePackage(entry)} in the preamble.`;
  return entry
    ? `Add ${usePackage(entry)} to the preamble.`
    : "Check its spelling, or load its package in the preamble.";
}

const UNBALANCED = "Check that every { has its }, every $ its $, and every \\begin its \\end.";

const HINTS: [RegExp, string | ((name: string) => string)][] = [
  [/^Undefined control sequence \\([a-zA-Z]+)/, undefinedCommand],
  [/Environment (\S+) undefined/, undefinedEnvironment],
  [
    /^Missing \$ inserted|allowed only in math mode/,
    "Put math between $ signs, and close each one. For the characters, write \\_ and \\$, or set `escape`.",
  ],
  [
    /File `(.*\.(?:sty|cls))' not found/,
    (name) => `Check its spelling, install it on the workers, or send ${name} in \`files\`.`,
  ],
  [
    /File `(.*)' not found|I can't find file|Cannot find .* file|Could not read table/,
    "Send the file in `files`, under the name that the document uses.",
  ],
  [/^Misplaced alignment tab/, "Write \\& for an ampersand; a bare & belongs in a table or an alignment."],
  [/macro parameter character|^Illegal parameter number/, "Write \\# for a number sign."],
  [/^Double (super|sub)script/, "Group the scripts with braces, as in x^{a^b} or {x^a}^b."],
  [/^Missing delimiter/, "Follow \\left and \\right with a delimiter; a brace is \\{ or \\}."],
  [
    /^(Missing|Extra) \\right|forgotten \\right/,
    "Pair each \\left with a \\right; \\right. closes without a delimiter.",
  ],
  [/^Illegal unit of measure|^Missing number/, "Give the length a number and a unit, as in 0.5em."],
  [/Undefined color/, "Use one of xcolor's names, or define the colour with \\definecolor in the preamble."],
  [
    /Option clash for package (\S+?)\.?$/,
    (name) => `Load ${name} once, or put \\PassOptionsToPackage in \`requires\`.`,
  ],
  [/Can be used only in preamble/, "Move this line to `preamble`, or send a complete document."],
  [/Missing \\begin\{document\}/, "The preamble has text in it, or the document lacks \\begin{document}."],
  [
    /^TeX capacity exceeded/,
    "Look for a macro that calls itself. For a large plot, use the engine lualatex.",
  ],
  [/^Dimension too large/, "TeX's lengths end at 16383 pt: scale the picture or restrict its domain."],
  [
    /fontspec.*(XeTeX|LuaTeX)|requires (either )?(XeTeX|LuaTeX)/is,
    "Set `engine` to auto, xelatex or lualatex.",
  ],
  [
    /font .* (not found|cannot be found|not loadable)/i,
    "Install the font on the workers, or send it in `files`.",
  ],
  [/shell.escape/i, "Documents cannot run programs here. Send what the program would make in `files`."],
  [/^Extra alignment tab/, "The row has more cells than the table has columns."],
  [
    /I do not know the key/,
    "Check the key's spelling, and load its library with \\usetikzlibrary in the preamble.",
  ],
  [/Giving up on this path|forget a semicolon/, "End each TikZ path with a semicolon."],
  [
    /^(Missing|Extra|Too many) [{}]|^Missing \\end|^File ended while|^Paragraph ended before|ended by \\end|has an extra \}/,
    UNBALANCED,
  ],
  [/ends without \\end\{document\}/, "Close the document with \\end{document}."],
];

export function hintFor(message: string): string | undefined {
  for (const [pattern, hint] of HINTS) {
    const match = pattern.exec(message);
    if (match) return typeof hint === "string" ? hint : hint(match[1] ?? "");
  }
  return undefined;
}
