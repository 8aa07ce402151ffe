/** The spacing that a text asks for and its label cannot have, since TeX spaces the label. */
import type { Diagnostic } from "../../model/problem.js";
import { excerpt, warning } from "../../model/problem.js";
import type { FontMetrics } from "../svg/fonts/metrics.js";
import { parseLength, splitList } from "../svg/geometry/lengths.js";
import { lengthOf } from "../svg/geometry/viewports.js";
import { computedStyle } from "../svg/tree/computed.js";
import { elementsOf, textOf } from "../svg/tree/dom.js";
import type { Found } from "./find.js";

/** Less than this, in em, is smaller than the change of font. */
const SLIGHT_SPACING = 0.02;
/** svglite and PlantUML give every text the length that it has in their font, which this much allows for. */
const SLIGHT_STRETCH = 1.25;

function lostBy({ element, replaced }: Found, metrics: FontMetrics): string[] {
  const runs = replaced.flatMap((line) => line.runs);
  const spaced = (name: string): boolean =>
    runs.some(({ style }) => {
      const em = Number(style["font-size"]);
      return Math.abs(parseLength(style[name], { em }) ?? 0) > SLIGHT_SPACING * em;
    });
  const spans = elementsOf(element);
  const stretched = spans.some((span) => {
    const length = lengthOf(span, "textLength");
    if (!length) return false;
    const natural = metrics.advance(textOf(span), computedStyle(span));
    return Math.max(length / natural, natural / length) > SLIGHT_STRETCH;
  });
  const turned = spans.some(({ attribs }) => splitList(attribs.rotate).some((angle) => Number(angle) !== 0));
  return [
    ...["letter-spacing", "word-spacing"].filter(spaced),
    ...(stretched ? ["textLength"] : []),
    ...(turned ? ["rotate"] : []),
  ];
}

/** One warning for each property, however many texts have it. */
export function spacingWarnings(found: Found[], metrics: FontMetrics, pointer: string): Diagnostic[] {
  const texts = new Map<string, string[]>();
  for (const each of found) {
    for (const name of lostBy(each, metrics)) {
      if (!texts.has(name)) texts.set(name, []);
      texts.get(name)!.push(each.text);
    }
  }
  return Array.from(texts, ([name, [first, ...others]]) => {
    const more = others.length > 0 ? ` and ${others.length} more` : "";
    return warning(`The ${name} of the text "${excerpt(first!)}"${more} is not kept: TeX spaces the label.`, {
      pointer,
      hint: "Write the spacing in TeX, or leave this text as it is.",
    });
  });
}
