/** CSS's transform properties as one `transform` attribute in plain numbers. */
import type { Matrix } from "../../../model/geometry.js";
import { compose, translation } from "../../../model/geometry.js";
import type { TextBounds } from "../geometry/bounds.js";
import { shapeBounds } from "../geometry/bounds.js";
import { parseLength, splitList } from "../geometry/lengths.js";
import { formatMatrix, parseTransform } from "../geometry/transforms.js";
import { viewportOf } from "../geometry/viewports.js";
import { fontSizeOf } from "../tree/computed.js";
import type { Element } from "../tree/dom.js";
import type { Declared } from "./cascade.js";

const PLAIN_TRANSFORM = /^([\s,]*(matrix|translate|scale|rotate|skewX|skewY)\s*\([\d\s.,e+-]+\))*\s*$/;
const ORIGINS = new Map(
  Object.entries({ left: "0%", top: "0%", center: "50%", right: "100%", bottom: "100%" }),
);

/** Whether an element's transform counts from its own box, and not from the viewport. */
export function usesOwnBox(declared: Declared): boolean {
  return /(fill|stroke|content|border)-box/.test(declared.get("transform-box") ?? "");
}

function matrixOf(list: string, element: Element, declared: Declared, ofText?: TextBounds): Matrix {
  const box = (usesOwnBox(declared) ? shapeBounds(element, ofText) : undefined) ?? {
    ...viewportOf(element),
    x: 0,
    y: 0,
  };
  const em = fontSizeOf(element);
  const origin = splitList(declared.get("transform-origin"));
  if (origin.length === 1) origin.push("center");
  if (/top|bottom/.test(origin[0] ?? "") || /left|right/.test(origin[1] ?? "")) origin.reverse();
  const along = (word: string | undefined, percent: number): number =>
    parseLength(ORIGINS.get(word ?? "") ?? word, { percent, em }) ?? 0;
  const [x, y] = [box.x + along(origin[0], box.width), box.y + along(origin[1], box.height)];
  return compose(translation(x, y), parseTransform(list, { box, em }), translation(-x, -y));
}

/** `element` is in a sanitised tree, which gives it its font size and its box; its children are settled first. */
export function settleTransform(element: Element, declared: Declared, ofText?: TextBounds): void {
  const { attribs } = element;
  const separate = ["translate", "rotate", "scale"]
    .filter((name) => (declared.get(name) ?? "none") !== "none")
    .map((name) => `${name}(${declared.get(name)})`);
  const list = separate.join("") + (declared.get("transform") ?? attribs.transform ?? "");
  const plain =
    !declared.has("transform-origin") && !declared.has("transform-box") && PLAIN_TRANSFORM.test(list);
  if (!list) delete attribs.transform;
  else attribs.transform = plain ? list : formatMatrix(matrixOf(list, element, declared, ofText));
}
