/** Turns a label as typed into exact TeX. Every line keeps its number, for diagnostics. */
import type { Segment } from "./label.js";
import { splitLabel } from "./label.js";
import { tightenMath } from "./loose-math.js";

const ORDINARY: Record<string, string> = {
  "%": "\\%",
  "&": "\\&",
  "#": "\\#",
  _: "\\_",
  $: "\\$",
  "^": "\\textasciicircum{}",
  "\\": "\\textbackslash{}",
};

/** The box lets a label start with an empty line; the braces keep a following "[" or "*" as text. */
const LINE_BREAK = "\\mbox{}\\\\{}\\ignorespaces\n";

/** Display math and lists stand on lines of their own, so a newline beside one adds no break. */
const STANDS_ALONE = /^(\$\$|\\\[|\\(begin|end)\s*\{(?!tikz|tabular|math\}|minipage))/;

/** MathJax takes these without dollar signs, displays inside them, and CSS's colours. */
const INNER_ENVIRONMENT = /^\\begin\{([pbBvV]?matrix|cases|aligned|gathered|array)\}/;
const DELIMITED_DISPLAY =
  /^(?:\$\$?|\\\[)(\s*\\begin\{(?:align|gather|equation|eqnarray|multline)\*?\}[^]*\})(\s*)(?:\$\$?|\\\])$/;
const HEX_COLOR = /(\\(?:text)?color)\{#((?:[\da-fA-F]{3}){1,2})\}/g;

function withoutDelimitedDisplay(math: string): string {
  return math.replace(DELIMITED_DISPLAY, "$1$2");
}

/** The font joins << and >> into quotation marks, which only a pair of them is meant as. */
function keepSigns(text: string): string {
  return text.includes("<<") === text.includes(">>") ? text : text.replace(/([<>])(?=\1)/g, "$1{}");
}

function escapeText({ kind, source }: Segment): string {
  return source.replace(/\\\\[ \t]*\n|\\[^]|%[ \t]*\n|[%&#_$^\\\n]/g, (token, at: number) => {
    if (token === "\n") return kind === "text" ? LINE_BREAK : token;
    if (token === "&" && kind === "table") return token;
    if (token[0] !== "%" || token.length === 1) return ORDINARY[token] ?? token;
    if (kind === "text") return `\\%${LINE_BREAK}`;
    // In an environment, a bare % that ends a line only hides the line end.
    return /[\d ]/.test(source[at - 1] ?? "") ? `\\${token}` : token;
  });
}

/** In math a % is a comment only at the end of a line, where it cannot swallow the closing delimiter. */
export function escapeMath(given: string): string {
  const source = given.replace(
    HEX_COLOR,
    (_, command: string, hex: string) =>
      `${command}[HTML]{${hex.length === 3 ? hex.replace(/./g, "$&$&") : hex}}`,
  );
  const lastLine = source.lastIndexOf("\n");
  const escaped = source.replace(/\\[^]|%|#(?!\d)/g, (token, at: number) => {
    const comment = token === "%" && at < lastLine && !/\d/.test(source[at - 1] ?? "");
    return comment ? token : (ORDINARY[token] ?? token);
  });
  return tightenMath(escaped);
}

export function escapeLabel(label: string): string {
  const segments = splitLabel(label.replace(/(?<!\n)\n+$/, ""));
  const standsAlone = (index: number): boolean => STANDS_ALONE.test(segments[index]?.source ?? "");
  return segments
    .map((segment, index) => {
      const { kind, source } = segment;
      if (kind === "code") return INNER_ENVIRONMENT.test(source) ? `$\\displaystyle${source}$` : source;
      if (kind === "math") return escapeMath(withoutDelimitedDisplay(source));
      const start = standsAlone(index - 1) ? source.length - source.trimStart().length : 0;
      const end = Math.max(start, standsAlone(index + 1) ? source.trimEnd().length : source.length);
      const text = escapeText({ kind, source: source.slice(start, end) });
      return source.slice(0, start) + keepSigns(text) + source.slice(end);
    })
    .join("");
}
