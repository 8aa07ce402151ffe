/** MathJax's SVG elements as items. Strokes become fills, so that the bounds of the items are the ink's. */
import type { LiteElement } from "mathjax-full/js/adaptors/lite/Element.js";
import svgpath from "svgpath";
import { parseColor } from "../../../model/color.js";
import type { Glyph, Item, Paint } from "../../../model/drawing.js";
import { group } from "../../../model/drawing.js";
import type { Box, Matrix } from "../../../model/geometry.js";
import { boxPath, compose, grow, round, translation } from "../../../model/geometry.js";
import { parseTransform } from "../../svg/geometry/transforms.js";
import { NEEDS_TEX, TexFault } from "./faults.js";

interface State {
  matrix: Matrix;
  paint: Paint;
}

/** MathJax's style sheet gives the rules of a table this width, and their dashes twice that. */
const TABLE_RULE = 70;

function numbers(list: unknown): number[] {
  return String(list)
    .split(/[\s,]+/)
    .map(parseFloat);
}

function lineOutline({ attributes }: LiteElement, width: number): string {
  const [x, y, toX, toY] = ["x1", "y1", "x2", "y2"].map((name) => Number(attributes[name] ?? 0)) as number[];
  const [dx, dy] = [toX! - x!, toY! - y!];
  const length = Math.hypot(dx, dy);
  const dash = /dashed|dotted/.test(attributes.class ?? "") ? 2 * TABLE_RULE : length;
  let d = "";
  for (let at = 0; at < length; at += 2 * dash)
    d += boxPath({ x: at, y: -width / 2, width: Math.min(dash, length - at), height: width });
  return svgpath(d)
    .matrix([dx / length, dy / length, -dy / length, dx / length, x!, y!])
    .toString();
}

function boxOf({ attributes }: LiteElement): Box {
  const [x = 0, y = 0, width = 0, height = 0] = ["x", "y", "width", "height"].map((name) =>
    Number(attributes[name] ?? 0),
  );
  return { x, y, width, height };
}

function outlineOf(element: LiteElement): string {
  const { kind, attributes } = element;
  const width = parseFloat(attributes["stroke-width"] ?? attributes["stroke-thickness"] ?? TABLE_RULE);
  const stroked = attributes.fill === "none" || attributes["data-frame"] !== undefined;
  if (kind === "line") return lineOutline(element, width);
  if (kind === "polygon") return `M${attributes.points}Z`;
  if (kind === "path" && !stroked) return attributes.d as string;
  if (kind !== "rect")
    throw new TexFault(`MathJax's ${kind} cannot be drawn as outlines.`, undefined, NEEDS_TEX);
  const box = boxOf(element);
  if (stroked) return boxPath(grow(box, width / 2)) + boxPath(grow(box, -width / 2));
  return box.width > 0 && box.height > 0 ? boxPath(box) : "";
}

function transformed(d: string, matrix: Matrix): string {
  return svgpath(d)
    .matrix([...matrix])
    .abs()
    .round(4)
    .toString();
}

export class Painter {
  readonly items: Item[] = [];

  constructor(private readonly glyphs: ReadonlyMap<string, Glyph>) {}

  paint(element: LiteElement, outer: State): void {
    const { kind, attributes } = element;
    // A link leaves a place holder and a target for the pointer, which paint nothing.
    if (attributes["data-id-align"] || attributes["data-hitbox"]) return;
    const color: string | undefined = kind === "line" ? attributes.stroke : attributes.fill;
    const state = {
      matrix: attributes.transform
        ? compose(outer.matrix, parseTransform(attributes.transform))
        : outer.matrix,
      paint: (color && color !== "none" && parseColor(color)) || outer.paint,
    };
    if (kind === "g" || kind === "a")
      for (const child of element.children) this.paint(child as LiteElement, state);
    else if (kind === "svg") this.viewport(element, state);
    else if (kind === "use")
      this.glyph(this.glyphs.get((attributes["xlink:href"] as string).slice(1))!, state);
    else this.fill(outlineOf(element), state, kind === "rect");
  }

  /** The middle of a stretched sign is one glyph, stretched too far and clipped. */
  private viewport(element: LiteElement, { matrix, paint }: State): void {
    const box = boxOf(element);
    const [left = 0, top = 0] = numbers(element.attributes.viewBox);
    const inner = new Painter(this.glyphs);
    const moved = compose(matrix, translation(box.x - left, box.y - top));
    for (const child of element.children) inner.paint(child as LiteElement, { matrix: moved, paint });
    this.items.push(group(inner.items, { clip: transformed(boxPath(box), matrix) }));
  }

  private fill(d: string, { matrix, paint }: State, evenOdd = false): void {
    if (d)
      this.items.push({ kind: "path", d: transformed(d, matrix), fill: paint, ...(evenOdd && { evenOdd }) });
  }

  private glyph(glyph: Glyph, state: State): void {
    const [a, b, c, d, x, y] = state.matrix;
    if (glyph.d === "") return;
    if (b !== 0 || c !== 0 || a <= 0 || Math.abs(a + d) > 1e-9) return this.fill(glyph.d, state);
    const size = round(a * 1000, 4);
    let text = this.items.at(-1);
    if (text?.kind !== "text" || text.size !== size || text.fill !== state.paint)
      this.items.push((text = { kind: "text", size, fill: state.paint, glyphs: [], at: [] }));
    text.glyphs.push(glyph);
    text.at.push(x, y);
  }
}
