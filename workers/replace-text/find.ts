/** Finds the text of an SVG that is to be replaced. */
import type { Svg } from "../../model/drawing.js";
import { canvasOf } from "../../model/drawing.js";
import type { Box } from "../../model/geometry.js";
import { compose, grow, intersection, transformBox } from "../../model/geometry.js";
import { expandTextUses } from "../svg/draw/copies.js";
import type { FontMetrics } from "../svg/fonts/metrics.js";
import { RIGHT_TO_LEFT } from "../svg/text/positions.js";
import type { Element } from "../svg/tree/dom.js";
import { elementsOf, parentOf, setChildren } from "../svg/tree/dom.js";
import { parseSvg } from "../svg/tree/parse.js";
import type { Choice, Chooser, Piece } from "./choose.js";
import type { Line } from "../svg/text/lines.js";
import { boundsOf, isVertical, linesOf, QUARTER_TURN } from "../svg/text/lines.js";
import { textOfLine } from "./formulas.js";
import { mathtextLine } from "./mathtext.js";
import type { Setting } from "./scene.js";
import { marksOf } from "./scene.js";

/** A text that is to be replaced. */
export interface Found extends Setting, Choice {
  element: Element;
  text: string;
  /** What the original paints, in the item's pt. */
  area: Box;
}

export interface Search {
  item: Svg;
  root: Element;
  /** In paint order: the texts to replace, and the areas that all else paints. */
  marks: (Found | { area: Box })[];
  /** Whether the SVG has any text at all. */
  hasText: boolean;
  /** Texts that were chosen and have to stay, each with the reason. */
  left: { text: string; reason: string }[];
}

function holderOf(text: Element, pattern: RegExp): Element | undefined {
  let holder = parentOf(text);
  while (holder && !pattern.test(holder.name)) holder = parentOf(holder);
  return holder;
}

function obstacleTo(text: Element, { replaced }: Choice): string | undefined {
  if (elementsOf(text).some(({ name }) => name === "textPath")) return "it runs along a path";
  const backwards = (run: Piece): boolean => run.literal === true && RIGHT_TO_LEFT.test(run.text);
  return replaced.some(({ runs }) => runs.some(backwards)) ? "it runs from right to left" : undefined;
}

function wordsOf(lines: Line[]): string {
  return lines.map(textOfLine).join(" ").trim();
}

export function search(item: Svg, choose: Chooser, metrics: FontMetrics): Search {
  const root = parseSvg(item.markup, { trusted: true });
  expandTextUses(root);
  const left: Search["left"] = [];
  const texts = elementsOf(root).filter(({ name }) => name === "text");
  for (const text of texts) {
    const resource = holderOf(text, /^(clipPath|mask|pattern|marker)$/);
    const lines = resource ? linesOf(text, metrics) : [];
    if (lines.length > 0 && choose(lines))
      left.push({ text: wordsOf(lines), reason: `it is part of a <${resource!.name}>` });
    // Every use of it has a copy by now.
    if (!resource && holderOf(text, /^(defs|symbol)$/)) setChildren(text, []);
  }
  const marks = marksOf(root, item).flatMap((mark): Search["marks"] => {
    if (!("text" in mark)) return [mark];
    const { text: element, ...setting } = mark;
    const lines = linesOf(element, metrics);
    const shown = lines.some(({ runs }) => runs.some(({ style }) => style.visibility === "visible"));
    if (!shown || setting.opacity === 0) {
      // Charts hide crowded labels this way, and their source would turn up when a PDF is searched.
      if (setting.opacity === 0 && shown && choose(lines)) setChildren(element, []);
      return [];
    }
    const matrix = isVertical(setting.style) ? compose(setting.matrix, QUARTER_TURN) : setting.matrix;
    const box = boundsOf(lines, metrics)!;
    const area = transformBox(matrix, box);
    const formula = mathtextLine(element, lines, box);
    const choice = choose(formula ? [formula] : lines);
    const reason = choice && obstacleTo(element, choice);
    if (reason) left.push({ text: wordsOf(lines), reason });
    // Notes beside the page, as drawing programs allow, must not pull the canvas out to them.
    if (!choice || reason || !intersection(grow(area, 1), canvasOf(item))) return [{ area }];
    return [{ ...setting, ...choice, matrix, element, text: wordsOf(choice.replaced), area }];
  });
  return { item, root, marks, hasText: texts.length > 0, left };
}
