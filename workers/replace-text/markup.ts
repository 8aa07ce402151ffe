/** Typeset runs and kept lines as elements, to stand where the text stood in its SVG. */
import svgpath from "svgpath";
import { splitAlpha } from "../../model/color.js";
import type { Item, Paint } from "../../model/drawing.js";
import { BLACK, glyphMatrix, INK } from "../../model/drawing.js";
import type { Matrix } from "../../model/geometry.js";
import { compose } from "../../model/geometry.js";
import { sha256 } from "../../model/hash.js";
import { writeSvg } from "../export/svg/writer.js";
import { formatNumber } from "../svg/geometry/lengths.js";
import { formatMatrix } from "../svg/geometry/transforms.js";
import { ANCHORS } from "../svg/text/positions.js";
import { paintOf } from "../svg/tree/computed.js";
import type { Element } from "../svg/tree/dom.js";
import { createElement, isTag, Text } from "../svg/tree/dom.js";
import { parseSvg } from "../svg/tree/parse.js";
import { INHERITED } from "../svg/tree/vocabulary.js";
import type { Line } from "../svg/text/lines.js";
import type { Part } from "./set.js";

const TEXT_PAINT = Object.keys(INHERITED).filter((name) => /^(color$|fill|stroke|paint-order)/.test(name));

/** What an enclosing group may set for shapes, and text would not heed. */
const AS_TEXT = {
  "fill-rule": "nonzero",
  "shape-rendering": "auto",
  "marker-start": "none",
  "marker-mid": "none",
  "marker-end": "none",
  visibility: "visible",
};

/** Adds the items' outlines to those of their paint. False if they hold more than plain fills. */
function collect(items: Item[], pen: { matrix: Matrix; ink: Paint }, outlines: Map<Paint, string>): boolean {
  const add = (d: string, fill: Paint, matrix: Matrix): void => {
    const paint = fill === INK ? pen.ink : fill;
    const moved = svgpath(d)
      .abs()
      .matrix([...matrix])
      .round(Math.abs(pen.matrix[0]) < 0.1 ? 7 : 3);
    outlines.set(paint, (outlines.get(paint) ?? "") + moved.toString());
  };
  return items.every((item) => {
    if (item.kind === "group" && item.clip === undefined && item.opacity === undefined) {
      const matrix = item.transform ? compose(pen.matrix, item.transform) : pen.matrix;
      return collect(item.items, { matrix, ink: item.ink ?? pen.ink }, outlines);
    }
    if (item.kind === "text") {
      item.glyphs.forEach(({ d }, index) => add(d, item.fill, compose(pen.matrix, glyphMatrix(item, index))));
      return true;
    }
    if (item.kind !== "path" || item.stroke || item.evenOdd) return false;
    if (item.fill) add(item.d, item.fill, pen.matrix);
    return true;
  });
}

/** Outlines in the text's own units take its gradient and its stroke as the text did. */
function asOutlines({ run, items, matrix }: Part): Element | undefined {
  const outlines = new Map<Paint, string>();
  if (!collect(items, { matrix, ink: INK }, outlines)) return undefined;
  const paths = [...outlines].map(([paint, d]) => {
    if (paint === INK) return createElement("path", { d });
    const [fill, alpha] = splitAlpha(paint);
    const opacity = formatNumber(alpha * Number(run.style["fill-opacity"]));
    return createElement("path", { d, fill, "fill-opacity": opacity });
  });
  const paint = Object.fromEntries(TEXT_PAINT.map((name) => [name, run.style[name]!]));
  return createElement("g", { ...paint, ...AS_TEXT }, paths);
}

async function asPicture({ run, items, matrix, canvas }: Part, name: string): Promise<Element> {
  const fill = paintOf(run.style, "fill");
  const ink = fill.startsWith("#") ? fill : BLACK;
  const sheet = { ...canvas, depth: 0, items, ink, background: undefined, alt: "" };
  const root = parseSvg(await writeSvg(sheet, sha256(name)), {
    trusted: true,
  });
  const drawn = root.children.filter((child) => isTag(child) && child.name !== "title");
  const opacity = run.style["fill-opacity"]!;
  return createElement("g", { ...INHERITED, opacity, transform: formatMatrix(matrix) }, drawn);
}

/** `name` is one that no other part in the file has; its ids are made from it. */
export async function partElement(part: Part, name: string): Promise<Element> {
  const element = asOutlines(part) ?? (await asPicture(part, name));
  const { opacity } = part.run;
  return opacity < 1 ? createElement("g", { opacity: formatNumber(opacity) }, [element]) : element;
}

/** A line as live text that depends on no other for its place. */
export function lineElement({ x, anchor, runs }: Line): Element {
  const flat = {
    "text-anchor": ANCHORS[2 * anchor]!,
    "dominant-baseline": "alphabetic",
    "writing-mode": "lr-tb",
    direction: "ltr",
  };
  const spans = runs.map(({ text, style, dx, y, opacity, decoration }, index) => {
    const shift = { dx: formatNumber(dx), dy: formatNumber(y - (runs[index - 1]?.y ?? y)) };
    const look = { opacity: formatNumber(opacity), "text-decoration": decoration || "none" };
    return createElement("tspan", { ...style, ...flat, ...shift, ...look }, [new Text(text)]);
  });
  const place = { x: formatNumber(x), y: formatNumber(runs[0]!.y), "xml:space": "preserve" };
  return createElement("text", { ...flat, ...place }, spans);
}
