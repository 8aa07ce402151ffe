/** Reads a label as people type them in plots: the `escape` rules. */
import { closingDollar, isCurrency } from "./dollars.js";
import { DISPLAY_ENVIRONMENT, environmentEnd, groupEnd } from "./tokens.js";

/** A stretch of a label, as it was typed. The stretches of a label join up to the label. */
export interface Segment {
  /**
   * `text` may hold commands, but its special characters are ordinary. `math` includes its delimiters.
   * `code` is TeX exactly: a picture, a file name, a definition. `table` and `prose` are the text
   * inside environments, where a newline is a space and, in a table, `&` parts the cells.
   */
  kind: "text" | "table" | "prose" | "math" | "code";
  source: string;
}

type TextKind = "text" | "table" | "prose";

/** Commands whose first so many braced arguments are not text. */
const CODE_ARGUMENTS: Record<string, number> = Object.fromEntries(
  [
    "ensuremath ce ch pu chemfig si num unit ang url href input include includegraphics label ref eqref cite color textcolor colorbox tikzset pgfplotsset pgfplotstabletypeset lstinline usetikzlibrary",
    "SI qty fcolorbox newcommand renewcommand providecommand DeclareMathOperator",
    "SIrange qtyrange definecolor newenvironment",
  ].flatMap((names, index) => names.split(" ").map((name) => [name, index + 1])),
);

const TABLE = /^(tabular[x*y]?|longtable|tabbing)$/;
const PROSE =
  /^(itemize|enumerate|description|center|flushleft|flushright|minipage|quote|quotation|varwidth|verse)$/;

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** The offset after `count` arguments, with any options before each. */
function argumentsEnd(text: string, from: number, count: number): number {
  let at = from;
  for (let left = count; left > 0;) {
    const next = matchAt(/\*?\s*(?:([[{])|\\[a-zA-Z]+)/y, text, at);
    if (!next) break;
    const end = next[1] ? groupEnd(text, at + next[0].length - 1) : at + next[0].length;
    if (end < 0) return text.length;
    if (next[1] !== "[") left--;
    at = end;
  }
  return at;
}

/** `\tikz` takes options, then a braced picture or one path up to its semicolon. */
function tikzEnd(text: string, from: number): number {
  let at = from + matchAt(/\s*/y, text, from)![0].length;
  if (text[at] === "[") at = groupEnd(text, at);
  if (at < 0) return text.length;
  if (matchAt(/\s*\{/y, text, at)) return argumentsEnd(text, at, 1);
  while (at >= 0 && at < text.length && text[at] !== ";") at = text[at] === "{" ? groupEnd(text, at) : at + 1;
  return at < 0 ? text.length : Math.min(at + 1, text.length);
}

/** Code that never closes runs to the end, for TeX to report, so no stretch is searched twice. */
function offsetOrEnd(text: string, sought: string, from: number): number {
  const at = text.indexOf(sought, from);
  return at < 0 ? text.length : at;
}

/** Where the code that a command starts ends; undefined if text follows the command. */
function codeEnd(text: string, name: string, from: number): number | undefined {
  if (name === "tikz" || name === "feynmandiagram") return tikzEnd(text, from);
  if (name === "schemestart") return offsetOrEnd(text, "\\schemestop", from);
  if (name === "verb") return from + (matchAt(/\*?(.).{0,1000}?\1/y, text, from)?.[0].length ?? 0);
  if (/^[gex]?def$/.test(name)) return argumentsEnd(text, offsetOrEnd(text, "{", from), 1);
  return Object.hasOwn(CODE_ARGUMENTS, name) ? argumentsEnd(text, from, CODE_ARGUMENTS[name]!) : undefined;
}

/** The segments of the environment that opens at `at`. One that never closes is left for TeX to report. */
function environmentAt(text: string, at: number, opening: RegExpExecArray, depth: number): Segment[] {
  const name = opening[1]!;
  const end = environmentEnd(text, at, name);
  const source = text.slice(at, end < 0 ? undefined : end);
  const inner = TABLE.test(name) ? "table" : PROSE.test(name) ? "prose" : undefined;
  if (DISPLAY_ENVIRONMENT.test(name) || name === "math") return [{ kind: "math", source }];
  if (!inner || end < 0 || depth > 20) return [{ kind: "code", source }];
  const closing = source.lastIndexOf("\\end");
  const columns =
    inner === "table" ? argumentsEnd(source, opening[0].length, /[x*y]$/.test(name) ? 2 : 1) : 0;
  const body = Math.min(Math.max(columns, opening[0].length), closing);
  return [
    { kind: "code", source: source.slice(0, body) },
    ...split(source.slice(body, closing), inner, depth + 1),
    { kind: "code", source: source.slice(closing) },
  ];
}

/** The segments that start with the command at `at`; undefined for a command that is part of the text. */
function commandAt(text: string, at: number, command: string, depth: number): Segment[] | undefined {
  if (command === "\\(" || command === "\\[") {
    const close = text.indexOf(command === "\\(" ? "\\)" : "\\]", at + 2);
    return [{ kind: "math", source: text.slice(at, close < 0 ? undefined : close + 2) }];
  }
  const opening = command === "\\begin" && matchAt(/\\begin\s*\{([^{}]{1,60})\}/y, text, at);
  if (opening) return environmentAt(text, at, opening, depth);
  const end = codeEnd(text, command.slice(1), at + command.length);
  return end === undefined ? undefined : [{ kind: "code", source: text.slice(at, end) }];
}

function countDollars(text: string): number {
  return text.match(/\\[^]|\$/g)?.filter((token) => token === "$").length ?? 0;
}

/** The math that the dollar sign at `at` opens; undefined if it is an ordinary character. */
function dollarAt(text: string, at: number, dollarsLeft: number): Segment[] | undefined {
  if (text[at + 1] === "$") {
    const display = matchAt(/\$\$(?!\$)(?:\\[^]|[^\\])+?\$\$/y, text, at);
    // A row of dollar signs, as in a price class, is no formula.
    return display && /[^\s$,]/.test(display[0]) ? [{ kind: "math", source: display[0] }] : undefined;
  }
  if (text[at - 1] === "$" && text[at - 2] !== "\\" && /^[\s,)]|^$/.test(text.slice(at + 1, at + 2)))
    return undefined;
  const close = closingDollar(text, at + 1);
  if (close < 0 || isCurrency(text, at, close, dollarsLeft % 2 === 1)) return undefined;
  return [{ kind: "math", source: text.slice(at, close + 1) }];
}

function split(text: string, kind: TextKind, depth: number): Segment[] {
  const segments: Segment[] = [];
  const special = /\\[a-zA-Z]+|\\[^]|\$/g;
  let dollarsLeft = countDollars(text);
  let from = 0;
  for (let match = special.exec(text); match; match = special.exec(text)) {
    const { 0: token, index } = match;
    const found = token === "$" ? dollarAt(text, index, dollarsLeft) : commandAt(text, index, token, depth);
    const taken = found?.map(({ source }) => source).join("") ?? token;
    dollarsLeft -= countDollars(taken);
    if (!found) continue;
    segments.push({ kind, source: text.slice(from, index) });
    for (const segment of found) segments.push(segment);
    from = special.lastIndex = index + taken.length;
  }
  segments.push({ kind, source: text.slice(from) });
  return segments.filter(({ source }) => source !== "");
}

export function splitLabel(label: string): Segment[] {
  return split(label, "text", 0);
}

/** Whether a text holds math, amounts of money aside. */
export function holdsMath(text: string): boolean {
  return splitLabel(text).some(({ kind }) => kind === "math");
}
