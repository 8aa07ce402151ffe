/** What the attributes in a `text` element say about where its characters go. */
import type { Heights } from "../fonts/metrics.js";
import { parseLength, parseLengths } from "../geometry/lengths.js";
import { lengthBase } from "../geometry/viewports.js";
import type { Computed } from "../tree/computed.js";
import type { ChildNode, Element } from "../tree/dom.js";
import { isTag, isText } from "../tree/dom.js";

export const AXES = ["x", "y", "dx", "dy"] as const;

/** The values of `text-anchor`, by how many halves of a line lie before its x. */
export const ANCHORS = ["start", "middle", "end"];

export const RIGHT_TO_LEFT = /[\u0590-\u08ff]/;

export type Position = Partial<Record<(typeof AXES)[number], number>>;

/** Whether a child of a text holds characters that take up room. */
export function isShownSpan(node: ChildNode): node is Element {
  return isTag(node) && /^(tspan|textPath)$/.test(node.name) && node.attribs.display !== "none";
}

/** An element's `alignment-baseline`, as the `dominant-baseline` that it overrules. */
export function ownBaseline({ attribs }: Element): string | undefined {
  const aligned = attribs["alignment-baseline"];
  return aligned && !/^(auto|baseline)$/.test(aligned)
    ? aligned.replace(/^(before|after)/, "text-$1")
    : undefined;
}

/** How far a `baseline-shift` lifts text in a browser. */
export function raiseOf(shift: string | undefined, style: Computed, { ascent, descent }: Heights): number {
  if (shift === "super" || shift === "sub") return ((shift === "sub" ? -1 : 1) * (ascent + descent)) / 2;
  const em = Number(style["font-size"]);
  return parseLength(shift, { em, percent: em }) ?? 0;
}

/** One position for each character, in user units. Inner elements overrule outer ones. */
export function positionsOf(text: Element): Position[] {
  const positions: Position[] = [];
  const visit = (element: Element): void => {
    const start = positions.length;
    for (const child of element.children) {
      if (isText(child)) for (const _ of child.data) positions.push({});
      else if (isShownSpan(child)) visit(child);
    }
    for (const axis of AXES.filter((name) => name in element.attribs)) {
      const values = parseLengths(element.attribs[axis], lengthBase(element, axis)).slice(
        0,
        positions.length - start,
      );
      values.forEach((value, index) => (positions[start + index]![axis] ??= value));
    }
  };
  visit(text);
  return positions;
}
