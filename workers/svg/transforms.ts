/** Transform lists, in SVG's and in CSS's syntax, and the map from a viewBox to its viewport. */
import type { Box, Matrix } from "../../model/geometry.js";
import { compose, IDENTITY, rotation, scaling, translation } from "../../model/geometry.js";
import type { Attributes, Element } from "./dom.js";
import { parentOf } from "./dom.js";
import type { LengthBase } from "./lengths.js";
import { formatNumber, NUMBER, parseDegrees, parseLength } from "./lengths.js";

export interface Size {
  width: number;
  height: number;
}

const ARGUMENT = new RegExp(`${NUMBER.source}(?:[a-z]+|%)?`, "gi");

function step(name: string, given: string[], { em, box }: { em?: number; box?: Size }): Matrix | undefined {
  const length = (index: number, base: LengthBase = {}): number =>
    parseLength(given[index] ?? "0", { em, ...base }) ?? NaN;
  const x = (index: number): number => length(index, { percent: box?.width });
  const y = (index: number): number => length(index, { percent: box?.height });
  const factor = (index: number): number => length(index, { percent: 1 });
  const angle = (index: number): number => ((parseDegrees(given[index] ?? "0") ?? NaN) * Math.PI) / 180;
  switch (name) {
    case "matrix":
      return given.length === 6 ? [x(0), x(1), x(2), x(3), x(4), x(5)] : undefined;
    case "matrix3d":
      return [x(0), x(1), x(4), x(5), x(12), x(13)];
    case "translate":
    case "translate3d":
      return translation(x(0), y(1));
    case "translatex":
      return translation(x(0), 0);
    case "translatey":
      return translation(0, y(0));
    case "translatez":
      return IDENTITY;
    case "scale":
    case "scale3d":
      return scaling(factor(0), factor(given.length > 1 ? 1 : 0));
    case "scalex":
      return scaling(factor(0), 1);
    case "scaley":
      return scaling(1, factor(0));
    case "rotate":
    case "rotatez":
      return compose(translation(x(1), y(2)), rotation(-angle(0)), translation(-x(1), -y(2)));
    case "skew":
    case "skewx":
      return [1, Math.tan(angle(1)), Math.tan(angle(0)), 1, 0, 0];
    case "skewy":
      return [1, Math.tan(angle(0)), 0, 1, 0, 0];
  }
  return undefined;
}

/** A transform list's matrix; percentages are of `box`. A list with a fault does nothing, as in browsers. */
export function parseTransform(text: string | undefined, base: { em?: number; box?: Size } = {}): Matrix {
  let matrix = IDENTITY;
  for (const call of text?.split(")").slice(0, -1) ?? []) {
    const [name = "", list = ""] = call.split("(");
    const given = list.match(ARGUMENT);
    const next = given && step(name.replace(",", "").trim().toLowerCase(), given, base);
    if (!next?.every(Number.isFinite)) return IDENTITY;
    matrix = compose(matrix, next);
  }
  return matrix;
}

export function formatMatrix(matrix: Matrix): string {
  return `matrix(${matrix.map(formatNumber).join(" ")})`;
}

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

/** The box that an inner `svg` or an `image` takes up among its siblings. */
export function placeOf(element: Element): Box {
  const { width, height } = viewportOf(element);
  const read = (name: string, percent: number): number | undefined =>
    parseLength(element.attribs[name], { percent });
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
