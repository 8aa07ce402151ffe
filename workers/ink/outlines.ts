/** The bounds of items, by geometry. */
import { LRUCache } from "lru-cache";
import { svgPathBbox } from "svg-path-bbox";
import svgpath from "svgpath";
import type { Item, Stamps, Text } from "../../model/drawing.js";
import { canvasOf, glyphMatrix, stampMatrix } from "../../model/drawing.js";
import type { Box } from "../../model/geometry.js";
import { boxFromEdges, grow, IDENTITY, intersection, transformBox, unionOf } from "../../model/geometry.js";

const known = new LRUCache<string, Box>({ max: 20_000 });

/** The box round a path's curves; undefined for a path that only moves the pen, or is not path data. */
export function pathBounds(d: string): Box | undefined {
  const path = svgpath(d).abs();
  let [left, top, right, bottom] = svgPathBbox(path);
  let draws = false;
  path.iterate((segment) => {
    draws ||= segment[0] !== "M";
    if (!"CSQTA".includes(segment[0])) return;
    // svgPathBbox can lose a parabola's end to rounding, where the parabola starts along an axis.
    const [x, y] = segment.slice(-2) as [number, number];
    [left, right] = [Math.min(left, x), Math.max(right, x)];
    [top, bottom] = [Math.min(top, y), Math.max(bottom, y)];
  });
  return draws ? boxFromEdges(left, top, right, bottom) : undefined;
}

function glyphBounds(d: string): Box | undefined {
  let bounds = known.get(d);
  if (!bounds && d !== "") known.set(d, (bounds = pathBounds(d)));
  return bounds;
}

export function textBounds(text: Text): Box | undefined {
  return unionOf(
    text.glyphs.map(({ d }, index) => {
      const bounds = glyphBounds(d);
      return bounds && transformBox(glyphMatrix(text, index), bounds);
    }),
  );
}

function* stampBounds(stamps: Stamps): Generator<Box> {
  for (let index = 0; index < stamps.x.length; index++)
    yield transformBox(stampMatrix(stamps, index), stamps.bounds);
}

function itemBounds(item: Item): Box | undefined {
  if (item.kind === "text") return textBounds(item);
  if (item.kind === "stamps") return unionOf(stampBounds(item));
  if (item.kind === "path") {
    const bounds = pathBounds(item.d);
    return bounds && item.stroke
      ? grow(bounds, (item.stroke.width / 2) * Math.max(2, item.stroke.miterLimit ?? 4))
      : bounds;
  }
  if (item.kind !== "group") return canvasOf(item.kind === "pdf" ? item.box : item);
  const inner = looseBounds(item.items);
  const clip = item.clip === undefined ? undefined : pathBounds(item.clip);
  const shown = inner && clip ? intersection(inner, clip) : inner;
  return shown && transformBox(item.transform ?? IDENTITY, shown);
}

/** A box that holds all that the items paint. It is exact for upright text and fills, and roomy for the rest. */
export function looseBounds(items: Item[]): Box | undefined {
  return unionOf(items.map(itemBounds));
}
