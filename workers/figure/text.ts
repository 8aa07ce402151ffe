/** Measures a figure's typeset labels, and puts them at points. */
import type { Color, Drawing, Item } from "../../model/drawing.js";
import { BLACK, INK } from "../../model/drawing.js";
import type { Point } from "../../model/geometry.js";
import type { Attitude, Placed } from "../overlay/place.js";
import { place } from "../overlay/place.js";
import type { Pending } from "./labels.js";

/** Black text and rules are the default ink, which a request for the picture may recolour. */
export function inked(color: Color): Color {
  return color === BLACK ? INK : color;
}

/** A typeset label with its size and colour. */
export interface Text {
  drawing: Pending;
  size: number | undefined;
  color: Color;
}

/** The size of text for a document in a role whose size is `size`. One with a size of its own keeps it. */
function sizeFor(drawing: Drawing, size: number | undefined): number | undefined {
  return drawing.fontsize === 12 ? size : undefined;
}

export function put(text: Text, at: Point, attitude: Partial<Attitude> = {}): Placed {
  const drawing = text.drawing();
  const fontsize = sizeFor(drawing, text.size);
  return place(drawing, at, {
    align: ["center", "center"],
    offset: [0, 0],
    rotation: 0,
    scale: 1,
    visible: true,
    ...(fontsize && { fontsize }),
    ...(text.color !== BLACK && { color: text.color }),
    ...attitude,
  });
}

export interface Metrics {
  width: number;
  /** Above and below the baseline. */
  ascent: number;
  descent: number;
}

export function metricsOf(text: Text): Metrics {
  const { box } = put(text, [0, 0], { align: ["left", "baseline"] });
  return { width: box.width, ascent: -box.y, descent: box.y + box.height };
}

/** With room for any ordinary letter, so that neighbours share a baseline whatever they say. */
export function lineOf(text: Text): Metrics {
  const { width, ascent, descent } = metricsOf(text);
  const size = sizeFor(text.drawing(), text.size) ?? 0;
  return { width, ascent: Math.max(ascent, 0.85 * size), descent: Math.max(descent, 0.27 * size) };
}

/** A label beside the point `at`, which is level with the middle of its digits if it is one line of text. */
export function putLevel(text: Text, [x, y]: Point, side: "left" | "right"): Placed {
  const size = sizeFor(text.drawing(), text.size) ?? 0;
  const { ascent, descent } = metricsOf(text);
  const oneLine = ascent < 1.2 * size && descent < 0.6 * size;
  return put(text, [x, oneLine ? y + 0.32 * size : y], { align: [side, oneLine ? "baseline" : "center"] });
}

export function itemsOf(placed: { items: Item[] }[]): Item[] {
  return placed.flatMap(({ items }) => items);
}
