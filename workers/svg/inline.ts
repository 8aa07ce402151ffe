/** A sanitised SVG as an element of a larger one. */
import type { Svg } from "../../model/drawing.js";
import type { Element } from "./tree/dom.js";
import { serialise } from "./tree/dom.js";
import { parseSvg } from "./tree/parse.js";
import { recolour } from "./tree/recolour.js";
import { prefixIds } from "./tree/references.js";

/** The item as an inner `svg` element whose size counts in pt. */
export function inkedTree(item: Svg, ink: string): Element {
  const root = parseSvg(item.markup, { trusted: true });
  const { xmlns: _svg, "xmlns:xlink": _xlink, ...attributes } = root.attribs;
  root.attribs = {
    ...attributes,
    width: String(item.width),
    height: String(item.height),
    overflow: "hidden",
  };
  recolour(root, ink);
  return root;
}

/** Fills the box from the origin to (item.width, item.height), and is clipped to it. */
export function inlineSvg(item: Svg, { idPrefix, ink }: { idPrefix: string; ink: string }): string {
  const root = inkedTree(item, ink);
  prefixIds(root, idPrefix);
  return serialise(root);
}
