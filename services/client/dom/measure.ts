/** What a chart's `<text>` elements say and where, as the browser has laid them out. */
import { splitLabel } from "../../../model/tex/label.js";

export const SVG = "http://www.w3.org/2000/svg";

/** A stretch of a line in one style. Lengths are in the text's own units. */
export interface Run {
  text: string;
  baseline: number;
  size: number;
  bold: boolean;
  italic: boolean;
  color: string;
  opacity: number;
  /** A stroke round the letters; its width is in CSS pixels. */
  halo?: { color: string; width: number };
}

export interface Line {
  runs: Run[];
  /** Where it is anchored, and how far along the line that is, from 0 to 1. */
  x: number;
  anchor: number;
}

export interface Measured {
  lines: Line[];
  /** From the text's units to its parent's. */
  matrix: DOMMatrix;
  effects: Record<string, string>;
}

interface Piece extends Run {
  left: number;
  right: number;
  anchor: number;
  startsLine: boolean;
}

const ANCHORS: Record<string, number> = { middle: 0.5, end: 1 };
const FONT = ["font-family", "font-size", "font-weight", "font-style", "font-stretch"];
const EFFECTS = ["opacity", "clip-path", "mask", "filter"];

/** The text nodes that are drawn: not those of a tooltip. */
export function textNodes(parent: Element): Text[] {
  return [...parent.childNodes].flatMap((node) => {
    if (node.nodeType === Node.TEXT_NODE) return [node as Text];
    return /^(tspan|a|textPath)$/.test(node.nodeName) ? textNodes(node as Element) : [];
  });
}

/** How far a font's cell reaches above its baseline, which no DOM call tells outright. */
function ascentOf(span: SVGTSpanElement, known: Map<string, number>): number {
  const style = getComputedStyle(span);
  const font = FONT.map((name) => `${name}:${style.getPropertyValue(name)}`).join(";");
  const text = span.closest("text")!;
  // The browser rounds it to screen pixels, so it depends on the text's scale too.
  const { a, b } = text.getScreenCTM()!;
  const key = font + Math.hypot(a, b).toFixed(3);
  if (!known.has(key)) {
    const probe = text.cloneNode() as SVGTextElement;
    probe.style.cssText += `;${font};dominant-baseline:alphabetic;alignment-baseline:baseline;baseline-shift:0`;
    for (const name of ["y", "dy"]) probe.setAttribute(name, "0");
    probe.textContent = "x";
    text.after(probe);
    known.set(key, -probe.getExtentOfChar(0).y);
    probe.remove();
  }
  return known.get(key)!;
}

/** A `<tspan>` that sets its own x starts a line with its first text. */
function startsLine(span: Element): boolean {
  const placed = span.closest("tspan[x]");
  return placed !== null && textNodes(placed).find(({ data }) => data.trim()) === span.firstChild;
}

function pieceOf(span: SVGTSpanElement, ascents: Map<string, number>): Piece | undefined {
  const count = span.getNumberOfChars();
  const style = getComputedStyle(span);
  if (count === 0 || style.visibility !== "visible") return undefined;
  const cells = [span.getExtentOfChar(0), span.getExtentOfChar(count - 1)];
  const anchor = ANCHORS[style.textAnchor] ?? 0;
  const { a, b } = span.getScreenCTM()!;
  const halo = { color: style.stroke, width: parseFloat(style.strokeWidth) * Math.hypot(a, b) };
  return {
    // Plotly steps back from a superscript with a space of no width.
    text: span.textContent.replaceAll("\u200b", "").replace(/[ \t\r\n]+/g, " "),
    baseline: cells[0]!.y + ascentOf(span, ascents),
    size: parseFloat(style.fontSize),
    bold: Number(style.fontWeight) >= 600,
    italic: style.fontStyle !== "normal",
    color: style.fill === "none" ? "transparent" : style.fill.startsWith("url") ? style.color : style.fill,
    opacity: Number(style.fillOpacity),
    ...(style.stroke !== "none" && halo.width > 0 && { halo }),
    left: Math.min(...cells.map(({ x }) => x)),
    right: Math.max(...cells.map(({ x, width }) => x + width)),
    anchor: style.direction === "rtl" ? 1 - anchor : anchor,
    startsLine: startsLine(span),
  };
}

/** Joins neighbours that look alike, and those that a formula runs across. */
function joinRuns(pieces: Piece[]): Run[] {
  const inMath = splitLabel(pieces.map(({ text }) => text).join("")).flatMap(({ kind, source }) =>
    source.split("").map((_, index) => kind !== "text" && index > 0),
  );
  const look = (run: Run): string =>
    [Math.round(run.baseline), run.size, run.bold, run.italic, run.color, run.opacity].join();
  const runs: Run[] = [];
  let at = 0;
  for (const piece of pieces) {
    const last = runs.at(-1);
    if (last && (inMath[at] || !piece.text.trim() || look(last) === look(piece))) last.text += piece.text;
    else if (piece.text.trim()) runs.push({ ...piece });
    at += piece.text.length;
  }
  return runs;
}

function linesOf(pieces: Piece[]): Line[] {
  const groups: Piece[][] = [];
  for (const piece of pieces) {
    if (piece.startsLine || groups.length === 0) groups.push([]);
    groups.at(-1)!.push(piece);
  }
  return groups.map((group) => {
    const left = Math.min(...group.map((piece) => piece.left));
    const right = Math.max(...group.map((piece) => piece.right));
    const { anchor } = group[0]!;
    return { runs: joinRuns(group), x: left + anchor * (right - left), anchor };
  });
}

/** A copy in which each text node has a span of its own, since only elements can be measured. */
function measurable(text: SVGTextElement): [SVGTextElement, SVGTSpanElement[]] {
  const copy = text.cloneNode(true) as SVGTextElement;
  const spans = textNodes(copy).map((node) => {
    const span = document.createElementNS(SVG, "tspan");
    span.style.alignmentBaseline = getComputedStyle(text).alignmentBaseline;
    node.replaceWith(span);
    span.append(node);
    return span;
  });
  return [copy, spans];
}

/** Each text's lines; undefined for one that is not drawn. */
export function measure(texts: SVGTextElement[]): (Measured | undefined)[] {
  const copies = texts.map(measurable);
  const ascents = new Map<string, number>();
  // All are added before any is read, so that the page is laid out once.
  copies.forEach(([copy], index) => texts[index]!.after(copy));
  try {
    return copies.map(([copy, spans]) => {
      const [own, outer] = [copy, copy.parentNode as SVGGraphicsElement].map((each) => each.getScreenCTM?.());
      if (!own || !outer || copy.getClientRects().length === 0) return undefined;
      const lines = linesOf(spans.flatMap((span) => pieceOf(span, ascents) ?? []));
      const style = getComputedStyle(copy);
      const effects = Object.fromEntries(EFFECTS.map((name) => [name, style.getPropertyValue(name)]));
      const matrix = DOMMatrix.fromMatrix(outer).inverse().multiply(DOMMatrix.fromMatrix(own));
      return lines.length > 0 && matrix.is2D ? { lines, matrix, effects } : undefined;
    });
  } finally {
    for (const [copy] of copies) copy.remove();
  }
}
