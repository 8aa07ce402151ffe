/** The text that Observable Plot sets in HTML round its `<svg>`: titles, the caption and the entries of legends. */
import { splitLabel } from "../../../model/tex/label.js";
import type { Label } from "../types.js";
import { FONT_SIZE, shapesOf } from "./draw.js";
import { SVG } from "./measure.js";

const HOLDERS =
  'figure[class*="-figure"]:has(> svg) > :is(h2, h3, figcaption), [class*="-swatches"] > [class*="-swatch"]';

/** A stretch of a caption. One that is not typeset stays the page's own text. */
export interface Piece {
  text: string;
  typeset: boolean;
}

/** The text node that each of our elements stands for. */
const originals = new WeakMap<Node, Text>();

function textsIn(node: Node): Text[] {
  if (originals.has(node) || node.nodeType === Node.TEXT_NODE) return [node as Text];
  return node instanceof HTMLElement ? [...node.childNodes].flatMap(textsIn) : [];
}

export interface Caption {
  /** The text node, or what we have put in its place. */
  shown: ChildNode;
  original: Text;
  element: HTMLElement;
}

export function captionsIn(chart: Element): Caption[] {
  return [...chart.querySelectorAll(HOLDERS)]
    .flatMap(textsIn)
    .map((shown) => ({ shown, original: originals.get(shown) ?? shown, element: shown.parentElement! }));
}

/** Formulas and words stay apart, so that a caption still wraps. Commands may span them, and need the whole. */
export function piecesOf(text: string, all: boolean): Piece[] {
  const segments = splitLabel(text);
  if (segments.some(({ kind, source }) => kind !== "math" && /[\\{}]/.test(source)))
    return [{ text, typeset: true }];
  return segments.flatMap(({ kind, source }) =>
    kind === "math"
      ? [{ text: source, typeset: true }]
      : source.split(/(\s+)/).map((word) => ({ text: word, typeset: all && word.trim() !== "" })),
  );
}

function inline(label: Label): SVGSVGElement {
  const em = (length: number): string => `${length / FONT_SIZE}em`;
  const { width, height, depth } = label;
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  svg.style.cssText = `display:inline;width:${em(width)};height:${em(height)};vertical-align:${em(-depth)}`;
  svg.append(shapesOf(label));
  return svg;
}

/** Shows these words and labels in a caption's place, and gives the element that holds them. */
export function replaceCaption(original: Text, parts: (string | Label)[]): HTMLElement {
  const span = document.createElement("span");
  span.append(...parts.map((part) => (typeof part === "string" ? part : inline(part))));
  originals.set(span, original);
  original.replaceWith(span);
  return span;
}
