/** Gives every piece of text one installed face by name, so that no renderer chooses fonts for itself. */
import { formatFamilies } from "../css/values.js";
import { faceChooser, WIDTHS } from "../fonts/choice.js";
import type { Face, FontSettings } from "../fonts/installed.js";
import { FontMetrics } from "../fonts/metrics.js";
import { formatNumber } from "../geometry/lengths.js";
import type { Computed } from "../tree/computed.js";
import { computedStyle, inherit } from "../tree/computed.js";
import type { Attributes, ChildNode, Element } from "../tree/dom.js";
import { createElement, elementsOf, isTag, isText, setChildren, Text } from "../tree/dom.js";
import { isShownSpan, ownBaseline, raiseOf, RIGHT_TO_LEFT } from "./positions.js";

/** Characters in one face, in a `tspan` of their own. */
export interface Run {
  span: Element;
  text: string;
  face: Face;
  style: Computed;
}

/** Typst files a face under its family without such words, and finds it by weight and width. */
const STYLE_WORDS =
  /([ -](extra|semi|demi|ultra)?(narrow|condensed|cond|cn|light|medium|bold|black|slanted))+$/i;

const SMALL_CAPITAL = { "font-size": "70%" };

function faceAttributes({ families, weight, italic, width }: Face): Attributes {
  const names = [...families, ...families.map((name) => name.replace(STYLE_WORDS, "")), "DejaVu Sans"];
  return {
    "font-family": formatFamilies([...new Set(names)]),
    "font-weight": String(100 * Math.min(9, Math.max(1, Math.round(weight / 100)))),
    "font-style": italic ? "italic" : "normal",
    "font-stretch": WIDTHS[width - 1] ?? "normal",
  };
}

/** Collapses white space as browsers do, and marks it as kept so that renderers leave it alone. */
export function settleSpaces(text: Element): void {
  let last: Text | undefined;
  let afterSpace = true;
  const visit = (element: Element, inherited: string | undefined): void => {
    const mode = element.attribs["xml:space"] ?? inherited;
    delete element.attribs["xml:space"];
    for (const child of element.children) {
      if (isShownSpan(child)) visit(child, mode);
      if (!isText(child)) continue;
      child.data = child.data.replace(mode === "preserve" ? /[\t\n]/g : /[ \t\n]+/g, " ");
      if (mode !== "preserve" && afterSpace) child.data = child.data.replace(/^ /, "");
      if (!child.data) continue;
      afterSpace = child.data.endsWith(" ");
      last = mode === "preserve" ? undefined : child;
    }
  };
  visit(text, undefined);
  if (last) last.data = last.data.replace(/ $/, "");
  text.attribs["xml:space"] = "preserve";
}

/** Splits the text of a `text` element into runs, in place. */
export function splitRuns(text: Element, settings: FontSettings): Run[] {
  const runs: Run[] = [];
  const split = (data: string, style: Computed, baseline: string | undefined): Element[] => {
    const choose = faceChooser(style, settings);
    const pieces: { text: string; face: Face; small: boolean }[] = [];
    for (const given of data) {
      // Few fonts have small capitals, and only browsers make them up.
      const capital = given.toUpperCase();
      const small =
        style["font-variant"]!.includes("small-caps") && capital !== given && capital.length === 1;
      const character = small ? capital : given;
      const last = pieces.at(-1);
      // Marks stay with their letter, and spaces with their right-to-left phrase.
      const attached =
        /\p{M}/u.test(character) || (character === " " && RIGHT_TO_LEFT.test(last?.text.at(-1) ?? ""));
      const face = (attached && last ? undefined : choose(character)) ?? last?.face ?? choose(" ")!;
      if (last?.face === face && last.small === small) last.text += character;
      else pieces.push({ text: character, face, small });
    }
    return pieces.map((piece) => {
      const attributes = {
        ...faceAttributes(piece.face),
        "dominant-baseline": baseline ?? style["dominant-baseline"]!,
      };
      const span = createElement("tspan", { ...attributes, ...(piece.small && SMALL_CAPITAL) }, [
        new Text(piece.text),
      ]);
      runs.push({
        text: piece.text,
        face: piece.face,
        span,
        style: piece.small ? inherit(style, SMALL_CAPITAL) : style,
      });
      return span;
    });
  };
  const visit = (element: Element, style: Computed, decorated?: string): void => {
    const own = element === text ? undefined : element.attribs["text-decoration"];
    const decoration = own && own !== "none" ? own : decorated;
    const baseline = ownBaseline(element);
    // The renderers take these two from the font, and some fonts give next to nothing.
    const shift = element.attribs["baseline-shift"];
    if (shift === "sub" || shift === "super")
      element.attribs["baseline-shift"] = formatNumber(
        raiseOf(shift, style, new FontMetrics(settings).heights(style)),
      );
    delete element.attribs["alignment-baseline"];
    const children = element.children.flatMap((child): ChildNode[] => {
      if (isText(child)) {
        const spans = split(child.data, style, baseline);
        // resvg decorates only the `text` and the span that holds the characters.
        if (decoration) for (const { attribs } of spans) attribs["text-decoration"] = decoration;
        return spans;
      }
      if (!isShownSpan(child)) return [];
      visit(child, inherit(style, child.attribs), decoration);
      return [child];
    });
    setChildren(element, children);
    // The renderers take a length only from the element that holds the characters.
    const [only, ...others] = children.filter(isTag);
    const { textLength, lengthAdjust = "spacing" } = element.attribs;
    if (textLength && only && others.length === 0)
      for (const { attribs } of elementsOf(only)) Object.assign(attribs, { textLength, lengthAdjust });
  };
  settleSpaces(text);
  // The renderers shift only what is in a `tspan`.
  const { "baseline-shift": shift, ...rest } = text.attribs;
  text.attribs = rest;
  if (shift) setChildren(text, [createElement("tspan", { "baseline-shift": shift }, text.children)]);
  visit(text, computedStyle(text));
  return runs;
}
