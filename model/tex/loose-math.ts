/** Spells in LaTeX the math that matplotlib, Makie and MathJax take and LaTeX refuses. Lines keep their numbers. */
import { pdflatexSets, SYMBOLS } from "./symbols.js";
import { commandsIn, groupEnd } from "./tokens.js";

const MATH_SYMBOLS = commandsIn([...SYMBOLS.values()].map(({ math }) => math).join(" "));
const STYLE = /^(|(math|text)(|rm|bf|it|sf|tt|normal|regular|default)|rm|bf|it|sf|tt|emph|mbox|q?quad|AA)$/;
const STRUCTURE = /^(left|right|hspace|d?frac|sqrt|bar|hat|tilde|dot|vec|overline|log|ln|exp|max|min)$/;

/** Any other command could be a macro that gives `_`, `&` or `#` a meaning. */
function hasOnlyPlainCommands(source: string): boolean {
  return [...commandsIn(source)].every(
    (name) => STYLE.test(name) || STRUCTURE.test(name) || MATH_SYMBOLS.has(name),
  );
}

/** Replaces each command that `head` finds up to its opening brace, together with that argument. */
function replaceCalls(
  source: string,
  head: RegExp,
  spell: (head: string, argument: string) => string,
): string {
  let [result, from] = ["", 0];
  for (const { 0: found, index } of source.matchAll(head)) {
    if (index < from || !found.endsWith("{") || found === "\\{") continue;
    const end = groupEnd(source, index + found.length - 1);
    if (end < 0) break;
    result +=
      source.slice(from, index) + spell(found.slice(0, -1), source.slice(index + found.length, end - 1));
    from = end;
  }
  return result + source.slice(from);
}

const TEXT_CALL = /\\(?:text(?:rm|bf|it|sf|tt|normal)?|mbox) *\{|\\[^]/g;
const IN_TEXT =
  /\$[^$]*\$|\\\([^]*?(?:\\\)|$)|\\([a-zA-Z]+)( (?![a-zA-Z]\b))?|\\[^]|[_^](?:\{[^{}]*\}|\\circ\b)?|&/g;

/** A script in braces and a symbol are meant as math; a bare `_` or `^` is part of a name. */
function spellText(text: string): string {
  if (!hasOnlyPlainCommands(text)) return text;
  return text.replace(IN_TEXT, (token, name: string | undefined, space: string | undefined) => {
    if (name) {
      const symbol =
        MATH_SYMBOLS.has(name) && !/^(text|math|frac|tfrac|r$|q?quad|enspace|ldots|ensuremath)/.test(name);
      return symbol ? `\\ensuremath{\\${name}}${space ?? "\\ignorespaces"}` : token;
    }
    if (/^[_^]./s.test(token)) return `\\ensuremath{${token}}`;
    return token === "^" ? "\\textasciicircum{}" : token.length === 1 ? `\\${token}` : token;
  });
}

/** TeX takes one token as a script, and these commands stand for several. */
const SCRIPT_CALL =
  /\\[^]|[_^] *\\(?:rm|bf|it|sf|tt|cal|bar|hat|vec|tilde|d?dot|check|breve|overline|underline|wide(?:hat|tilde|bar)|sqrt|boldsymbol|operatorname|mbox) *\{/g;
const SCRIPT_WORD =
  /\\[^]|([_^]) *(\\(?:max|min|sup|inf|lim|log|ln|exp|sin|cos|tan|det|dim|deg|arg|sun|earth|jupiter|neq|ne|notin|ldots|cdots|dots))(?![a-zA-Z])/g;

const BARE_DELIMITER = /\\(left|right)([{}])|\\[^]/g;
const BARE_LENGTH = /(\\hspace\{ *-?[\d.]+) *\}|(\\genfrac(?:\{[^{}]*\}){2}\{[\d.]+)\}/g;
const CODE_POINT = /\\unicode\{(x[\da-fA-F]{2,4}|\d{3,4})\}/g;

function character(call: string, code: string): string {
  const found = String.fromCodePoint(Number(`0${code}`)).normalize("NFC");
  return found > "\x9f" && pdflatexSets(found) ? found : call;
}

/** Most formulas have none of it. */
const LOOSE = /[&#]|[_^] *\\|\\(text|mbox|hspace|genfrac|unicode|left\{|right\})/;

export function tightenMath(formula: string): string {
  if (!LOOSE.test(formula)) return formula;
  const worded = replaceCalls(formula, TEXT_CALL, (head, text) => `${head}{${spellText(text)}}`);
  const tight = replaceCalls(worded, SCRIPT_CALL, (head, inner) => `${head[0]}{${head.slice(1)}{${inner}}}`)
    .replace(SCRIPT_WORD, (token, sign?: string, word?: string) => (sign ? `${sign}{${word}}` : token))
    .replace(BARE_DELIMITER, (token, side?: string, brace?: string) => (side ? `\\${side}\\${brace}` : token))
    .replace(BARE_LENGTH, (_, space?: string, rule?: string) => (space ? `${space}em}` : `${rule}pt}`))
    .replace(CODE_POINT, character);
  const aligns = /\\\\|& ?=|= ?&/.test(formula) || !hasOnlyPlainCommands(formula);
  return aligns
    ? tight
    : tight.replace(/\\[^]|[&#]/g, (token) => (token.length === 1 ? `\\${token}` : token));
}
