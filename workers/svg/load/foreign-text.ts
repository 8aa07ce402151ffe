/** Turns the HTML of a `foreignObject`, as Mermaid and draw.io write labels, into SVG text. */
import { formatNumber, parseLength } from "../geometry/lengths.js";
import { boxAttributes } from "../geometry/viewports.js";
import { ANCHORS } from "../text/positions.js";
import type { Attributes, Element } from "../tree/dom.js";
import { createElement, Text } from "../tree/dom.js";
import type { Styles, Word } from "./html-words.js";
import { lineage, paragraphsOf } from "./html-words.js";

const FONT = ["font-family", "font-size", "font-weight", "font-style"];
/** A typical letter's width in em, which is enough to decide where lines break. */
const LETTER_WIDTH = 0.48;

function wrap(words: Word[], width: number): Word[][] {
  const lines: Word[][] = [[]];
  let used = 0;
  for (const word of words) {
    const needed = word.text.length * LETTER_WIDTH * Number(word.style["font-size"]);
    if (used > 0 && used + needed > width && /^ ./.test(word.text)) {
      lines.push([]);
      used = 0;
    }
    lines.at(-1)!.push(word);
    used += needed;
  }
  return lines;
}

function lookOf({ style }: Word): Attributes {
  return { fill: style.color!, ...Object.fromEntries(FONT.map((name) => [name, style[name]!])) };
}

/** One line as text in its first word's style, with a `tspan` for each run in another. */
function lineElement(words: Word[], place: Attributes): Element {
  const runs: Word[] = [];
  for (const word of words)
    if (runs.at(-1)?.holder === word.holder) runs.at(-1)!.text += word.text;
    else if (runs.length > 0 || word.text.trim()) runs.push({ ...word });
  const content = runs.map((run, index) => {
    const text = new Text(index === 0 ? run.text.trimStart() : run.text);
    // On the line's own element, these two would reach every run.
    const own = {
      ...(run.raise !== 0 && { "baseline-shift": formatNumber(run.raise) }),
      ...(run.decoration && { "text-decoration": run.decoration }),
    };
    const plain = index === 0 && Object.keys(own).length === 0;
    return plain ? text : createElement("tspan", { ...lookOf(run), ...own }, [text]);
  });
  return createElement("text", { ...place, ...lookOf(runs[0]!), stroke: "none" }, content);
}

/** Sanitised elements that show a foreignObject's text in its place; none if it has no text. */
export function foreignText(object: Element, styles: Styles): Element[] {
  const paragraphs = paragraphsOf(object, styles);
  const first = paragraphs[0]?.find(({ text }) => text.trim());
  if (!first) return [];
  const holders = lineage(first.holder).slice(lineage(object).length - 1);
  const css = (name: string): string | undefined =>
    holders.map((element) => styles.get(element)?.get(name)).findLast((value) => value !== undefined);
  const em = Number(first.style["font-size"]);
  const px = (text: string | undefined): number | undefined => parseLength(text, { em });

  const left = (px(object.attribs.x) ?? 0) + (px(css("margin-left")) ?? 0);
  const top = (px(object.attribs.y) ?? 0) + (px(css("padding-top")) ?? 0);
  const width = px(object.attribs.width) ?? px(css("width"));
  const height = px(object.attribs.height) ?? px(css("height"));
  const unbroken = !width || /nowrap|pre$/.test(css("white-space") ?? "");
  const lines = paragraphs.flatMap((words) => wrap(words, unbroken ? Infinity : width));
  const leading = Number(css("line-height")) * em || (px(css("line-height")) ?? 1.2 * em);

  // A box that was measured to fit its text is best kept centred, since the font may differ here.
  const fitted = /inline-block|table/.test(css("display") ?? "");
  const share = (align: string | undefined): number =>
    /center|middle/.test(align ?? "") ? 0.5 : /right|end/.test(align ?? "") ? 1 : 0;
  const across = share(css("justify-content") ?? css("text-align") ?? (fitted ? "center" : ""));
  const down = share(css("align-items") ?? (fitted ? "center" : ""));
  const start = top + (height === undefined ? 0 : down * (height - lines.length * leading));

  const texts = lines.map((words, index) =>
    lineElement(words, {
      x: formatNumber(left + across * (width ?? 0)),
      y: formatNumber(start + (index + 0.5) * leading + 0.35 * em),
      "text-anchor": ANCHORS[2 * across]!,
    }),
  );
  const fill = css("background-color");
  if (!fill?.startsWith("#") || !width || !height || height < em) return texts;
  const box = boxAttributes({ x: left, y: top, width, height });
  return [createElement("rect", { ...box, fill, stroke: "none" }), ...texts];
}
