/** The TeX document for a run of text. */
import type { TexSetup } from "../../model/documents/replace-text.js";
import type { DocumentInput } from "../../model/schema/fields.js";
import { escapeLabel } from "../../model/tex/escape.js";
import type { Segment } from "../../model/tex/label.js";
import { splitLabel } from "../../model/tex/label.js";
import { pdflatexSets } from "../../model/tex/symbols.js";
import { withNamedFace } from "../svg/fonts/face-name.js";
import type { Computed } from "../svg/tree/computed.js";

/** Every label is set at this size and scaled, so that one compile serves all sizes. */
export const LABEL_SIZE = 12;

const SPELLED: Record<string, string> = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
};

/** Characters that steer a browser's layout and draw nothing, such as Plotly's zero-width spaces. */
const UNSEEN = /[\p{Cc}\u00ad\u200b\u200e\u200f\u2060\ufeff]/gu;

/** A run's text without its unseen characters, and the spaces at its ends counted apart. */
export function trimRun(text: string): { before: number; core: string; after: number } {
  const seen = text.replace(/[\t\n]/g, " ").replace(UNSEEN, "");
  const core = seen.trim();
  const before = seen.length - seen.trimStart().length;
  return { before, core, after: seen.length - before - core.length };
}

/** TeX that shows exactly these characters: no commands, no dashes or quotes made of two. */
function literal(text: string): string {
  return text
    .replace(/[\\~^{}$%&#_]/g, (character) => SPELLED[character] ?? `\\${character}`)
    .replace(/([-<>,'`])(?=\1)|[!?](?=`)/g, "$&{}")
    .replace(/(?<= ) /g, "\\ ");
}

/** A display would leave the line, and with it the baseline that the text stood on. */
function inLine({ kind, source }: Segment): string {
  const display = kind === "math" && /^(?:\$\$([^]*)\$\$|\\\[([^]*)\\\])$/.exec(source);
  return display ? `\\(\\displaystyle ${display[1] ?? display[2]}\\)` : source;
}

/** The words round a formula are TeX only if they use a command: else "{a} ~ $x$" would lose its signs. */
function asTyped(segments: Segment[]): string {
  const plain = segments.every(({ kind, source }) => kind === "math" || !source.includes("\\"));
  if (!plain) return escapeLabel(segments.map(inLine).join(""));
  return segments
    .map((segment) => (segment.kind === "math" ? escapeLabel(inLine(segment)) : literal(segment.source)))
    .join("");
}

function styled(tex: string, style: Computed, hasMath: boolean): string {
  const bold = Number(style["font-weight"]) >= 600;
  const commands = [
    bold && "textbf",
    style["font-style"] !== "normal" && "textit",
    style["font-variant"]!.includes("small-caps") && "textsc",
    /^[^,]*(mono|courier|consolas|menlo)/i.test(style["font-family"]!) && "texttt",
  ].filter(Boolean);
  const body = bold && hasMath ? `\\boldmath ${tex}` : tex;
  return commands.reduce<string>((inner, command) => `\\${command}{${inner}}`, body);
}

/** `isTex` says that the text is a label as typed; any other text comes out as it stands. */
export function labelFor(
  text: string,
  { style, isTex, setup }: { style: Computed; isTex: boolean; setup: TexSetup },
): DocumentInput {
  const segments = isTex ? splitLabel(text) : [];
  const hasMath = segments.some(({ kind }) => kind === "math");
  const contents = styled(isTex ? asTyped(segments) : literal(text), withNamedFace(style), hasMath);
  // The engine was chosen before the text was known, and pdflatex lacks most scripts.
  const foreign =
    setup.engine === "pdflatex" && [...text].some((each) => each > "\x7f" && !pdflatexSets(each));
  return { type: "TEXDocument", contents, add_defaults: true, ...setup, ...(foreign && { engine: "auto" }) };
}
