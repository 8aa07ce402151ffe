/** Reading TeX source under LaTeX's usual category codes. */

/** A control word, a control symbol, a comment with its line end, or one character. */
const TOKEN = /\\[a-zA-Z]+|\\[^]|%[^\n]*\n?|[^]/gu;

export function tokens(source: string): string[] {
  return source.match(TOKEN) ?? [];
}

/** The source without its comments. Lines keep their numbers. */
export function stripComments(source: string): string {
  if (!source.includes("%")) return source;
  return source.replace(/\\[^]|%[^\n]*/g, (token) => (token[0] === "%" ? "" : token));
}

/** The names, without the backslash, of the control words in the source. */
export function commandsIn(source: string): Set<string> {
  return new Set(Array.from(source.matchAll(/\\(?:([a-zA-Z]+)|[^])/g), ([, name]) => name ?? ""));
}

export function environmentsIn(source: string): Set<string> {
  return new Set(Array.from(source.matchAll(/\\begin\s*\{([^{}]{1,60})\}/g), ([, name]) => name!));
}

/** The packages that the source loads, each with its options. */
export function packagesIn(source: string): Map<string, string> {
  const loads = source.matchAll(
    /\\(?:usepackage|RequirePackage)\s*(?:\[((?:(?!\\usepackage|\\RequirePackage)[^\]]){0,2000})\]\s*)?\{([^{}]{1,2000})\}/g,
  );
  return new Map(
    [...loads].flatMap(([, options = "", names]) => names!.split(",").map((n) => [n.trim(), options])),
  );
}

const DEFINITION =
  /\\(?:(?:new|provide)command|DeclareMathOperator|DeclarePairedDelimiterX?|DeclareRobustCommand|NewDocumentCommand|newenvironment|[gex]?def|let)\*?\s*(?:\{\s*\\?|\\)([a-zA-Z]+)/g;

/** The commands and environments that the source defines anew. */
export function definedIn(source: string): Set<string> {
  return new Set(Array.from(source.matchAll(DEFINITION), ([, name]) => name!));
}

/** The offset after the brace group or bracketed option that opens at `start`; -1 if it never closes. */
export function groupEnd(source: string, start: number): number {
  const bracket = source[start] === "[";
  let depth = 0;
  for (let at = start; at < source.length; at++) {
    const character = source[at];
    if (character === "\\") at++;
    else if (character === "{") depth++;
    else if (character === "}" && --depth === 0 && !bracket) return at + 1;
    else if (character === "]" && depth === 0 && bracket) return at + 1;
  }
  return -1;
}

/** The offset of the first brace that has no partner; -1 if all have one. Comments must be stripped. */
export function unmatchedBrace(source: string): number {
  const open: number[] = [];
  for (const { 0: token, index } of source.matchAll(/\\[^]|[{}]/g)) {
    if (token === "{") open.push(index);
    else if (token === "}" && open.pop() === undefined) return index;
  }
  return open[0] ?? -1;
}

/** The offset after the `\end` that closes the `\begin{name}` at `start`; -1 if there is none. */
export function environmentEnd(source: string, start: number, name: string): number {
  const pattern = /\\(?:(begin|end)\s*\{([^{}]{1,60})\}|[^])/g;
  pattern.lastIndex = start;
  let depth = 0;
  for (let match = pattern.exec(source); match; match = pattern.exec(source)) {
    if (match[2] !== name) continue;
    depth += match[1] === "begin" ? 1 : -1;
    if (depth === 0) return pattern.lastIndex;
  }
  return -1;
}

/** The offset of the line that begins the document; 0 if there is none. */
export function documentStart(source: string): number {
  return Math.max(0, source.search(/^[^%\n\r\u2028\u2029]*\\begin\s*\{document\}/m));
}

/** Environments that set display math. */
export const DISPLAY_ENVIRONMENT =
  /^(equation|align|alignat|flalign|gather|multline|eqnarray|displaymath)\*?$/;
