import type { Color, Drawing, Item, Paint } from "../../model/drawing.js";
import { canvasOf, group, INK } from "../../model/drawing.js";
import { boxPath, compose, scaling, translation } from "../../model/geometry.js";
import type { Rendition } from "../../model/rendition.js";
import { outputSize } from "../../model/rendition.js";

/** A drawing with a rendition's margin, scale and colours: what every format is asked to show. */
export interface Sheet {
  width: number;
  height: number;
  depth: number;
  items: Item[];
  ink: Color;
  background: Color | undefined;
  alt: string;
}

export function sheetOf(drawing: Drawing, rendition: Rendition): Sheet {
  const { margin, scale, color, background } = rendition;
  const moved = scale !== 1 || margin[0] !== 0 || margin[1] !== 0;
  const transform = compose(scaling(scale), translation(margin[0], margin[1]));
  const { width, height } = outputSize(drawing, rendition);
  return {
    width,
    height,
    depth: (drawing.depth + margin[3]) * scale,
    items: moved ? [group(drawing.items, { transform })] : drawing.items,
    ink: color,
    background,
    alt: drawing.alt,
  };
}

/** The sheet's items over its background, for formats that have no background of their own. */
export function withBackground(sheet: Sheet): Item[] {
  const { background, items } = sheet;
  return background ? [{ kind: "path", d: boxPath(canvasOf(sheet)), fill: background }, ...items] : items;
}

export function resolve(paint: Paint, ink: Color): Color {
  return paint === INK ? ink : paint;
}

/** Whether the items hold a file whose black has to be recoloured for each ink. */
export function holdsFiles(items: Item[], seen = new Set<Item[]>()): boolean {
  // A list that is shared is looked at once.
  if (seen.has(items)) return false;
  seen.add(items);
  return items.some((item) => {
    if (item.kind === "group") return holdsFiles(item.items, seen);
    if (item.kind === "stamps") return holdsFiles(item.symbol, seen);
    return item.kind === "pdf" || item.kind === "svg";
  });
}
