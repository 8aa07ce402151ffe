/** Boxes round the shapes of a sanitised tree. */
import type { Box } from "../../../model/geometry.js";
import { transformBox, unionOf } from "../../../model/geometry.js";
import { pathBounds } from "../../ink/outlines.js";
import type { Element } from "../tree/dom.js";
import { isTag } from "../tree/dom.js";
import { parseTransform } from "./transforms.js";
import { lengthOf } from "./viewports.js";

export type TextBounds = (text: Element) => Box | undefined;

/** The box round an element's shapes in its own units, without strokes. Without `ofText`, text counts as its anchor. */
export function shapeBounds(element: Element, ofText?: TextBounds): Box | undefined {
  const { name, attribs } = element;
  if (name === "text" && ofText) return ofText(element);
  const at = (key: string): number => lengthOf(element, key) ?? 0;
  if (name === "path") return pathBounds(attribs.d ?? "");
  if (name === "polygon" || name === "polyline") return pathBounds(`M${attribs.points}`);
  if (name === "line") return pathBounds(`M${at("x1")} ${at("y1")} ${at("x2")} ${at("y2")}`);
  if (name === "circle" || name === "ellipse") {
    const [rx, ry] = [at("r") || at("rx"), at("r") || at("ry")];
    return { x: at("cx") - rx, y: at("cy") - ry, width: 2 * rx, height: 2 * ry };
  }
  if (/^(rect|image|text|use)$/.test(name))
    return { x: at("x"), y: at("y"), width: at("width"), height: at("height") };
  if (name !== "g") return undefined;
  return unionOf(
    element.children.filter(isTag).map((child) => {
      const box = shapeBounds(child, ofText);
      return box && transformBox(parseTransform(child.attribs.transform), box);
    }),
  );
}
