/**
 * Swaps the texts of one SVG for their labels. A label is lifted out and drawn over the file, with its
 * fonts, where that looks the same. One that is cut, covered or painted in a way of SVG's own goes into
 * the file as outlines, and an unseen copy of it is what a reader of the PDF selects.
 */
import { channels, fromChannels } from "../../model/color.js";
import type { Item, Svg } from "../../model/drawing.js";
import { BLACK, canvasOf, group } from "../../model/drawing.js";
import type { Box } from "../../model/geometry.js";
import { boxPath, contains, grow, intersection, transformBox, union, unionOf } from "../../model/geometry.js";
import { formatMatrix } from "../svg/geometry/transforms.js";
import { paintOf } from "../svg/tree/computed.js";
import type { Element } from "../svg/tree/dom.js";
import { createElement, parentOf, serialise, setChildren } from "../svg/tree/dom.js";
import { mathtextSource } from "../svg/tree/mathtext.js";
import { Cover } from "./cover.js";
import type { Found, Search } from "./find.js";
import { isVertical, QUARTER_TURN } from "../svg/text/lines.js";
import { lineElement, partElement } from "./markup.js";
import type { Part } from "./set.js";
import { boxOfPart } from "./set.js";

export interface Replacement {
  text: string;
  /** The upright box round the label. */
  box: Box;
  /** The part of it that its clips let through. */
  shown: Box | undefined;
}

export interface Swapped {
  file: Svg;
  /** Drawn over the file, in its pt. */
  labels: Item[];
  replacements: Replacement[];
}

/** The attributes of a text that mean the same on a group. */
const EFFECTS = /^(id|transform|opacity|clip-path|mask|filter|style|role|aria-.*)$/;

function hasPlainPaint({ run: { style } }: Part): boolean {
  const stroked = style.stroke !== "none" && style["stroke-width"] !== "0" && style["stroke-opacity"] !== "0";
  return paintOf(style, "fill").startsWith("#") && !stroked;
}

function partItem({ run, items, matrix }: Part): Item {
  const fill = paintOf(run.style, "fill");
  const [red, green, blue, alpha] = channels(fill.startsWith("#") ? fill : BLACK);
  const ink = fromChannels(red, green, blue);
  const opacity = fill === "none" ? 0 : alpha * Number(run.style["fill-opacity"]) * run.opacity;
  // Black stays the default ink, as it is in the file.
  return group(items, { transform: matrix, ...(ink !== BLACK && { ink }), ...(opacity < 1 && { opacity }) });
}

function standIn({ element, style, kept }: Found, drawn: Element[]): void {
  const children = [...drawn, ...kept.map(lineElement)];
  if (mathtextSource(parentOf(element)!)) setChildren(parentOf(element)!, [element]);
  element.name = "g";
  element.attribs = Object.fromEntries(
    Object.entries(element.attribs).filter(([name]) => EFFECTS.test(name)),
  );
  const turned = isVertical(style) && createElement("g", { transform: formatMatrix(QUARTER_TURN) }, children);
  setChildren(element, turned ? [turned] : children);
}

/** A clip for what lies in `box` and not in `hole`, whose outline runs the other way round. */
function around(hole: Box, box: Box): string {
  return boxPath(union(box, hole)) + boxPath({ ...hole, x: hole.x + hole.width, width: -hole.width });
}

/** `parts` has no entry for a text that stays as it was. */
export async function swap({ item, root, marks }: Search, parts: Map<Found, Part[]>): Promise<Swapped> {
  const canvas = canvasOf(item);
  const cover = new Cover(item);
  const labels: Item[] = [];
  const replacements: Replacement[] = [];
  for (const mark of marks.toReversed()) {
    const own = "element" in mark && parts.get(mark);
    if (!own) {
      cover.add(mark.area);
      continue;
    }
    const { matrix, clips, opacity, text } = mark;
    const box = unionOf(own.map((part) => transformBox(matrix, boxOfPart(part))));
    if (!box) {
      standIn(mark, []);
      replacements.push({ text, box: { ...mark.area, width: 0, height: 0 }, shown: undefined });
      continue;
    }
    const shown = clips.reduce<Box | undefined>((left, clip) => left && intersection(left, clip.box), box);
    replacements.push({ text, box, shown });
    const label = group(own.map(partItem), { transform: matrix, ...(opacity < 1 && { opacity }) });
    const uncut = clips.every((clip) => clip.exact && contains(clip.box, box));
    if (uncut && !mark.composited && own.every(hasPlainPaint) && !cover.touches(box)) {
      labels.push(label);
      standIn(mark, []);
    } else {
      const name = `${item.markup.length} ${replacements.length}`;
      standIn(mark, await Promise.all(own.map((part, index) => partElement(part, `${name} ${index}`))));
      cover.add(grow(box, 1));
      // The file ends at its edge, so what sticks out is drawn by the copy, which is then seen there.
      if (shown && !contains(canvas, shown))
        labels.push(group([group([label], { clip: boxPath(shown) })], { clip: around(canvas, shown) }));
      else if (shown) labels.push(group([label], { opacity: 0 }));
    }
    if (mark.kept.length > 0) cover.add(mark.area);
  }
  const file = replacements.length > 0 ? { ...item, markup: serialise(root) } : item;
  return { file, labels: labels.reverse(), replacements: replacements.reverse() };
}
