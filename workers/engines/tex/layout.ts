/** Decides how a fragment's contents are boxed. */
import type { TexDocument } from "../../../model/documents/tex.js";
import { PT_PER_TEX_PT } from "../../../model/geometry.js";
import { escapeLabel, escapeMath } from "../../../model/tex/escape.js";
import { splitLabel } from "../../../model/tex/label.js";
import { DISPLAY_ENVIRONMENT, stripComments } from "../../../model/tex/tokens.js";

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

const WIDEST_LINE = 8000;

const ONE_DISPLAY =
  /^(\s*)(?:\$\$([^]*)\$\$|\\\[([^]*)\\\]|\\begin\{(?:equation\*|displaymath)\}([^]*)\\end\{(?:equation\*|displaymath)\})\s*$/;

/** Environments that are a box in a line. */
const INLINE_ENVIRONMENT =
  /^(tikzpicture|tabular[x*]?|minipage|circuitikz|tikzcd|picture|math|forest|quantikz|varwidth|pgfpicture)$/;
const BREAKS =
  /\\\\|\n[ \t]*\n|\\(par|newline|linebreak|item|(sub)*section|paragraph|centering|footnote|input|include|vspace|vskip|hrule|(small|med|big)skip|caption)\b/;

function isDisplay(math: string): boolean {
  return /^(\$\$|\\\[)/.test(math) || DISPLAY_ENVIRONMENT.test(/^\\begin\s*\{(.*?)\}/.exec(math)?.[1] ?? "");
}

/** Whether the source breaks lines outside its formulas, tables and pictures, and whether it has displays. */
function shapeOf(source: string): { block: boolean; display: boolean } {
  const segments = splitLabel(stripComments(source));
  const display = segments.some(({ kind, source: part }) => kind === "math" && isDisplay(part));
  const block = segments.some(({ kind, source: part }) => {
    if (kind === "text" || kind === "prose") return kind === "prose" || BREAKS.test(part);
    const environment = kind === "code" && /^\\begin\s*\{(.*?)\}/.exec(part)?.[1];
    return environment
      ? !INLINE_ENVIRONMENT.test(environment)
      : kind === "code" && /^\\(input|include|[gex]?def|[a-z]+command)\b/.test(part) && BREAKS.test(part);
  });
  return { block: block || display, display };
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
  const lined = /\\\\/.test(contents.replace(/\\begin[^]*\\end|\\substack.*/g, ""));
  const rows = contents.includes("&") ? "aligned" : "gathered";
  const math = lined ? `\\begin{${rows}}\\relax ${contents}%\n\\end{${rows}}` : contents;
  return `$${mode === "display" ? "\\displaystyle" : "\\relax"} ${math}%\n$`;
}

function bodyOf({ contents, escape, mode }: TexDocument): string {
  // A backslash at the very end stands before the line's end, as it would in a file.
  const exact = (text: string): string => text.trimEnd().replace(/(?<!\\)(\\\\)*\\$/, "$& ");
  if (mode !== "text") return inlineDisplay(inMode(exact(escape ? escapeMath(contents) : contents), mode));
  if (!escape) return inlineDisplay(exact(contents));
  // TeX skips the spaces that start a line, but people type them to move a label.
  return inlineDisplay(escapeLabel(contents)).replace(/^ /, "{} ");
}

/** `preamble` is the user's own, whose macros may break lines too. */
export function layoutOf(document: TexDocument, preamble: string): Layout {
  const body = bodyOf(document);
  const { block, display } = shapeOf(body);
  const hidden = /\\\\|\\par\b|\\\[|\$\$|\\begin|\\newenvironment/.test(preamble);
  const scale = (document.fontsize / DESIGN_SIZE) * PT_PER_TEX_PT;
  const width = Math.min(WIDEST_LINE, (document.line_width ?? 0) / scale);
  const boxer = block || hidden || width > 0 ? `\\figtexblock{${width.toFixed(5)}pt}` : "\\figtexline";
  return { body, boxer, display };
}
