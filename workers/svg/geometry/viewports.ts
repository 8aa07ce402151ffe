/** Viewports: where an element lies in its own, and the map from a viewBox to one. */
import type { Box, Matrix, Size } from "../../../model/geometry.js";
import { compose, IDENTITY, translation } from "../../../model/geometry.js";
import { fontSizeOf } from "../tree/computed.js";
import type { Attributes, Element } from "../tree/dom.js";
import { parentOf } from "../tree/dom.js";
import type { LengthBase } from "./lengths.js";
import { formatNumber, NUMBER, parseLength } from "./lengths.js";
import { parseTransform } from "./transforms.js";

/** The lengths whose percentages are of the viewport's width, and of its height. The rest go by its diagonal. */
const ACROSS = /^([cdr]?x[12]?|refX|width)$/;
const DOWN = /^([cdr]?y[12]?|refY|height)$/;

export function boxAttributes(box: Box): Attributes {
  return Object.fromEntries(Object.entries(box).map(([key, value]) => [key, formatNumber(value)]));
}

export function parseViewBox(text: string | undefined): Box | undefined {
  const [x = 0, y = 0, width = 0, height = 0] = text?.match(NUMBER)?.map(Number) ?? [];
  return width > 0 && height > 0 && Number.isFinite(x + y + width + height)
    ? { x, y, width, height }
    : undefined;
}

/** From a viewBox's units to a viewport at the origin, by a `preserveAspectRatio`. */
export function fitViewBox(viewBox: Box, viewport: Size, aspect = ""): Matrix {
  let [sx, sy] = [viewport.width / viewBox.width, viewport.height / viewBox.height];
  if (!aspect.includes("none")) sx = sy = aspect.includes("slice") ? Math.max(sx, sy) : Math.min(sx, sy);
  const share = (axis: string): number =>
    aspect.includes(`${axis}Min`) ? 0 : aspect.includes(`${axis}Max`) ? 1 : 0.5;
  const left = share("x") * (viewport.width - sx * viewBox.width);
  const top = share("Y") * (viewport.height - sy * viewBox.height);
  return [sx, 0, 0, sy, left - sx * viewBox.x, top - sy * viewBox.y];
}

/** What the relative units of an element's attribute or property count from. */
export function lengthBase(element: Element, name: string): LengthBase {
  const { width, height } = viewportOf(element);
  const percent = ACROSS.test(name)
    ? width
    : DOWN.test(name)
      ? height
      : Math.hypot(width, height) / Math.SQRT2;
  return { em: fontSizeOf(element), percent };
}

/** An attribute in user units, whatever units it is written in. `text` is for a value that is inherited. */
export function lengthOf(element: Element, name: string, text = element.attribs[name]): number | undefined {
  if (text === undefined) return undefined;
  return parseLength(text) ?? parseLength(text, lengthBase(element, name));
}

/** The box that an inner `svg`, an `image` or a `use` takes up among its siblings. */
export function placeOf(element: Element): Box {
  // Not `lengthOf` four times: nested viewports would cost a power of their depth.
  const { width, height } = viewportOf(element);
  const em = fontSizeOf(element);
  const read = (name: string, percent: number): number | undefined =>
    parseLength(element.attribs[name], { em, percent });
  return {
    x: read("x", width) ?? 0,
    y: read("y", height) ?? 0,
    width: read("width", width) ?? width,
    height: read("height", height) ?? height,
  };
}

/** The size that an element's percentages are of. */
export function viewportOf(element: Element): Size {
  let svg = parentOf(element);
  while (svg && svg.name !== "svg") svg = parentOf(svg);
  return svg ? (parseViewBox(svg.attribs.viewBox) ?? placeOf(svg)) : { width: 300, height: 150 };
}

/** From an element's own units, after its `transform`, to the root's viewBox units. */
export function matrixToRoot(element: Element): Matrix {
  const parent = parentOf(element);
  if (!parent) return IDENTITY;
  const outer = compose(matrixToRoot(parent), parseTransform(element.attribs.transform));
  return element.name === "svg" ? compose(outer, viewportMatrix(element)) : outer;
}

/** From the units inside an inner `svg` to those round it. */
export function viewportMatrix(svg: Element): Matrix {
  const [place, viewBox] = [placeOf(svg), parseViewBox(svg.attribs.viewBox)];
  const fit = viewBox ? fitViewBox(viewBox, place, svg.attribs.preserveAspectRatio) : IDENTITY;
  return compose(translation(place.x, place.y), fit);
}
