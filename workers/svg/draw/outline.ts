/** Reduces an SVG to groups, paths and images with resvg's parser, which also turns text into outlines. */
import { Resvg } from "@resvg/resvg-js";
import type { Box, Matrix } from "../../../model/geometry.js";
import { compose, grow, IDENTITY, transformBox, unionOf } from "../../../model/geometry.js";
import { invalidSvg } from "../faults.js";
import type { FontSettings } from "../fonts/installed.js";
import { shapeBounds } from "../geometry/bounds.js";
import { parseTransform } from "../geometry/transforms.js";
import { parseViewBox } from "../geometry/viewports.js";
import { fontSizeOf } from "../tree/computed.js";
import type { Element } from "../tree/dom.js";
import { isTag } from "../tree/dom.js";
import { parseSvg } from "../tree/parse.js";
import { prepare } from "./prepare.js";

/** resvg writes the gradients and patterns of text without ids, in the order of their use. */
function nameTextPaints(markup: string): string {
  let [defined, used] = [0, 0];
  return markup
    .replace(/(<(?:\w+Gradient|pattern)) id=""/g, (_, tag: string) => `${tag} id="text:${defined++}"`)
    .replaceAll('"url(#)"', () => `"url(#text:${used++})"`);
}

/** Changes `root`, as `prepare` does. */
export async function outline(root: Element, settings: FontSettings): Promise<Element> {
  const { markup, fontFiles } = await prepare(root, settings);
  let outlined: string;
  try {
    outlined = new Resvg(markup, { font: { loadSystemFonts: false, fontFiles }, logLevel: "off" }).toString();
  } catch (error) {
    throw invalidSvg(`The SVG cannot be drawn: ${(error as Error).message}.`, "Export it as plain SVG.");
  }
  return parseSvg(nameTextPaints(outlined), { trusted: true });
}

/** The box round an outlined path or image. `reach` is how far a stroke may stick out, in stroke widths. */
export function paintedBounds(shape: Element, reach: number): Box | undefined {
  const box = shapeBounds(shape);
  const { stroke = "none", "stroke-width": width = "1" } = shape.attribs;
  return box && grow(box, stroke === "none" ? 0 : reach * Number(width));
}

function inkOf(element: Element, above: Matrix): Box | undefined {
  if (element.name === "defs") return undefined;
  const matrix = compose(above, parseTransform(element.attribs.transform));
  if (element.name === "g" || element.name === "svg")
    return unionOf(element.children.filter(isTag).map((child) => inkOf(child, matrix)));
  const box = paintedBounds(element, 0.5);
  return box && transformBox(matrix, box);
}

/** The box round all that a sanitised root draws, in its user units. Its viewBox starts at the origin. */
export async function measureInk(root: Element, settings: FontSettings): Promise<Box | undefined> {
  const copy = root.cloneNode(true);
  const { width, height } = parseViewBox(root.attribs.viewBox)!;
  copy.attribs = {
    ...copy.attribs,
    "font-size": String(fontSizeOf(root)),
    width: String(width),
    height: String(height),
  };
  return inkOf(await outline(copy, settings), IDENTITY);
}
