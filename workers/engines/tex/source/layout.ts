/** Decides how a fragment's contents are boxed. */
import type { TexDocument } from "../../../../model/documents/tex.js";
import { PT_PER_TEX_PT } from "../../../../model/geometry.js";
import { escapeLabel, escapeMath } from "../../../../model/tex/escape.js";
import type { Segment } from "../../../../model/tex/label.js";
import { splitLabel } from "../../../../model/tex/label.js";
import { DISPLAY_ENVIRONMENT, stripComments, tokens } from "../../../../model/tex/tokens.js";

export interface Layout {
  /** Exact TeX, on the lines that the user wrote it on. */
  body: string;
  /** The macro call that boxes it, up to the body's opening brace. */
  boxer: string;
  /** A display has no baseline, and TeX's box round it says little about its size. */
  display: boolean;
}

/** A fragment is set at this size, and scaled to its `fontsize`. */
export const DESIGN_SIZE = 12;

/** In TeX's points: half of the most that it can measure. */
export const WIDEST_LINE = 8000;

const ONE_DISPLAY =
  /^(\s*)(?:\$\$([^]*)\$\$|\\\[([^]*)\\\]|\\begin\{(?:equation\*|displaymath)\}([^]*)\\end\{(?:equation\*|displaymath)\})\s*$/;

/** Environments that are a box in a line. */
const INLINE_ENVIRONMENT =
  /^(tikzpicture|tabular[x*]?|minipage|circuitikz|tikzcd|picture|math|forest|quantikz|varwidth|pgfpicture)$/;
const BREAKS = /\\\\|\n[ \t]*\n|\\(par|newline|linebreak|vspace|vskip|(small|med|big)skip)\b/;

/** What is laid out against the width of a page: numbers at the margin, lists, rules, and files unseen. */
const NEEDS_PAGE =
  /\\(item|(sub)*section|paragraph|footnote|input|include|hrule|caption)\b|(?<!\\)\\\[|\$\$|\\begin\s*\{(equation|(fl)?align(at)?|gather|multline|eqnarray|itemize|enumerate|center)\*?\}/;

/** One line; lines as long as they come; or a stretch of a page. */
type Shape = "line" | "lines" | "page";

function isDisplay(math: string): boolean {
  return /^(\$\$|\\\[)/.test(math) || DISPLAY_ENVIRONMENT.test(/^\\begin\s*\{(.*?)\}/.exec(math)?.[1] ?? "");
}

/** Whether a formula breaks lines of its own, outside any matrix or stack. */
function hasRows(math: string): boolean {
  const [begin, end] = [math.indexOf("\\begin"), math.lastIndexOf("\\end")];
  const outside = begin >= 0 && end > begin ? math.slice(0, begin) + math.slice(end + 4) : math;
  return outside.replace(/\\substack.*/g, "").includes("\\\\");
}

function shapeOfText(text: string): Shape {
  return NEEDS_PAGE.test(text) ? "page" : BREAKS.test(text) ? "lines" : "line";
}

/** What happens inside formulas, tables and pictures stays inside their boxes. */
function shapeOfSegment({ kind, source }: Segment): Shape {
  if (kind === "text") return shapeOfText(source);
  if (kind === "math") return isDisplay(source) ? "page" : hasRows(source) ? "lines" : "line";
  if (kind !== "code") return "line";
  const environment = /^\\begin\s*\{(.*?)\}/.exec(source)?.[1];
  if (environment) return INLINE_ENVIRONMENT.test(environment) ? "line" : "page";
  return /^\\(input|include|[gex]?def|[a-z]+command|newenvironment)\b/.test(source)
    ? shapeOfText(source)
    : "line";
}

/** Exact TeX without the comments and spaces that end it, which a paragraph would drop too. */
function trimmed(source: string): string {
  const code = /\\(verb|url|href|lstinline|catcode)\b/.test(source) ? source : stripComments(source);
  const lines = code.trimEnd().split("\n");
  const kept = [...source.split("\n", lines.length - 1), lines.at(-1)].join("\n");
  // A backslash at the very end stands before the line's end, as it would in a file.
  return tokens(kept.slice(-999)).at(-1) === "\\" ? `${kept} ` : kept;
}

/** A formula that is all of the contents is set in a line, in display style, and so keeps its baseline. */
function inlineDisplay(source: string): string {
  const [, space = "", ...bodies] = ONE_DISPLAY.exec(source) ?? [];
  const body = bodies.find((each) => each !== undefined);
  const alone =
    body !== undefined &&
    splitLabel(stripComments(source).trim()).length === 1 &&
    !/\\(tag|eqno|leqno)\b/.test(body);
  return alone ? `${space}$\\displaystyle ${body}%\n$` : source;
}

function inMode(contents: string, mode: TexDocument["mode"]): string {
  const [first, ...rest] = splitLabel(contents.trim());
  // Contents that bring their own delimiters are in math already.
  if (first?.kind === "math" && rest.length === 0) return contents;
  const rows = contents.includes("&") ? "aligned" : "gathered";
  const math = hasRows(contents) ? `\\begin{${rows}}\\relax ${contents}%\n\\end{${rows}}` : contents;
  return mode === "display" ? `\\[${math}%\n\\]` : `$\\relax ${math}%\n$`;
}

function bodyOf({ contents, escape, mode }: TexDocument): string {
  if (mode !== "text") return inlineDisplay(inMode(trimmed(escape ? escapeMath(contents) : contents), mode));
  if (!escape) return inlineDisplay(trimmed(contents));
  // TeX skips the spaces that start a line, but people type them to move a label.
  return inlineDisplay(escapeLabel(contents)).replace(/^ /, "{} ");
}

function boxerOf(shapes: Shape[], { line_width: lineWidth, fontsize }: TexDocument): string {
  const scale = (fontsize / DESIGN_SIZE) * PT_PER_TEX_PT;
  if (lineWidth) return `\\figtexblock{${Math.min(WIDEST_LINE, lineWidth / scale).toFixed(5)}pt}`;
  if (shapes.includes("page")) return "\\figtexblock{\\textwidth}";
  return shapes.includes("lines") ? `\\figtexlines{${WIDEST_LINE}pt}` : "\\figtexline";
}

/** `preamble` is the user's own, whose macros may break lines too. */
export function layoutOf(document: TexDocument, preamble: string): Layout {
  const body = bodyOf(document);
  const segments = splitLabel(stripComments(body));
  const macros = shapeOfText(preamble.replace(/\\(input|include)\b|\n/g, " "));
  return {
    body,
    boxer: boxerOf([...segments.map(shapeOfSegment), macros], document),
    display: segments.some(({ kind, source }) => kind === "math" && isDisplay(source)),
  };
}
