/** Which labels may share a TeX process: those that can leave nothing behind in it. */
import { groupEnd, stripComments, unmatchedBrace } from "../../../../model/tex/tokens.js";
import { HARMLESS_COMMANDS, HARMLESS_ENVIRONMENTS, HARMLESS_PACKAGES } from "./harmless-commands.js";

/** Well inside TeX's input buffer, and quick to set. */
const LONGEST = 10_000;

const CONTROL_SYMBOLS = new Set("\\ ,;:!>{}|%&#_$'\"`^~=.-/@()");

/** "^^" spells any character, "#" and control characters have meanings of their own. */
const DISGUISES = /\^\^|[\0-\x08\x0b-\x1f\x7f]/;

/** These take keys, or names that they run, in an option. */
const TAKES_KEYS = /\\(si|SI|num|qty|unit|ang|[a-zA-Z]+range|[a-zA-Z]+list|tablenum|complexnum)\s*\[/;

/** In math these set their argument in all four styles, so nesting them multiplies the work. */
const SETS_FOUR_TIMES =
  /^\\(text|emph|[hv]?phantom|smash|pmb|bm|boldsymbol|.?cancel|over.+arrow|under.+arrow|math.?lap|figtex)/;
const MOST_MULTIPLIED = 4;

/** Whether a label could keep a shared process busy for long. */
function isCostly(source: string): boolean {
  const depths = [0];
  for (const [token] of source.matchAll(/\\[a-zA-Z]+ ?\{?|\\[^]|[{}]/g)) {
    if (token === "}") depths.pop();
    else if (token !== "\\{" && token.endsWith("{"))
      depths.push((depths.at(-1) ?? 0) + Number(SETS_FOUR_TIMES.test(token)));
    if (depths.at(-1)! > MOST_MULTIPLIED) return true;
  }
  return false;
}

function hasOnly(source: string, own: ReadonlySet<string>): boolean {
  const open: string[] = [];
  for (const [token, edge, environment, word] of source.matchAll(
    /\\(begin|end)\{([a-zA-Z]+)\}|\\([a-zA-Z]+)|\\[^]?|#/g,
  )) {
    if (edge === "begin" && HARMLESS_ENVIRONMENTS.has(environment!)) open.push(environment!);
    else if (edge) {
      if (edge !== "end" || open.pop() !== environment) return false;
    } else if (word ? !HARMLESS_COMMANDS.has(word) && !own.has(word) : !CONTROL_SYMBOLS.has(token.slice(1)))
      return false;
  }
  return (
    open.length === 0 && unmatchedBrace(source) < 0 && !DISGUISES.test(source) && !TAKES_KEYS.test(source)
  );
}

const STATEMENT = new RegExp(
  [
    /\\(?:usepackage|RequirePackage)\s*(?:\[[\w\s,.=-]*\]\s*)?\{(?<packages>[\w\s,-]+)\}/,
    /\\(?:newcommand|providecommand|DeclareMathOperator)\*?\s*\{?\\(?<name>[a-zA-Z]+)\}?\s*(?:\[\d\]\s*)?(?=\{)/,
    /\\renewcommand\*?\s*\{?\\familydefault\}?\s*\{\\(?:rm|sf|tt)default\}/,
    /\\definecolor\s*\{\w+\}\s*\{\w+\}\s*\{[\w\s,.]+\}|\\pagestyle\s*\{empty\}|\\nopagecolor\b/,
  ]
    .map(({ source }) => `\\s*(?:${source})`)
    .join("|"),
  "y",
);

/**
 * The macros that a preamble defines, if it only loads known packages and defines macros from
 * harmless commands. Any other preamble could give a harmless name another meaning.
 */
export function harmlessMacros(preamble: string): Set<string> | undefined {
  const source = stripComments(preamble).trimEnd();
  const macros = new Set<string>();
  for (let at = 0; at < source.length;) {
    STATEMENT.lastIndex = at;
    const match = STATEMENT.exec(source);
    if (!match) return undefined;
    at = STATEMENT.lastIndex;
    const { packages, name } = match.groups!;
    if (packages?.split(",").some((each) => !HARMLESS_PACKAGES.has(each.trim()))) return undefined;
    if (!name) continue;
    const end = groupEnd(source, at);
    // \providecommand leaves a command as it was, so its name is no more harmless than before.
    if (end < 0 || !hasOnly(source.slice(at, end).replace(/(?<!\\)#\d/g, "x"), macros)) return undefined;
    if (!match[0].includes("\\providecommand")) macros.add(name);
    at = end;
  }
  return macros;
}

/** The body as the one line that TeX would read from its file; undefined unless all of it is harmless. */
export function harmlessLine(body: string, macros: ReadonlySet<string>): string | undefined {
  if (body.length > LONGEST) return undefined;
  const lines = body.split("\n");
  const line = lines
    .map((text, index) => {
      const code = stripComments(text).replace(/^[ \t]+/, "");
      if (index === lines.length - 1 || stripComments(text) !== text) {
        // The comment is gone, so a control word before it must not run into the next line's letters.
        return /\\[a-zA-Z]+$/.test(code) ? `${code} ` : code;
      }
      return code === "" ? "\\par " : `${code} `;
    })
    .join("");
  return hasOnly(line, macros) && !isCostly(line) ? line : undefined;
}
