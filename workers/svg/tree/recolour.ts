/** Recolours the default black ink of a sanitised tree. */
import { BLACK } from "../../../model/drawing.js";
import type { Element } from "./dom.js";
import { elementsById, elementsOf, isTag, targetId } from "./dom.js";

const PAINTS = ["fill", "stroke"] as const;
/** In these, black is a value to compute with and not ink. */
const NOT_INK = /^(mask|filter|linearGradient|radialGradient)$/;
const CURRENT = "currentColor";

type Paints = Record<"fill" | "stroke" | "color", string>;

/** An element's subtree, and all that its `use` elements bring in. */
function reach(element: Element, byId: Map<string, Element>, found = new Set<Element>()): Set<Element> {
  for (const part of elementsOf(element)) {
    if (found.has(part)) continue;
    found.add(part);
    const target = part.name === "use" && byId.get(targetId(part) ?? "");
    if (target && !found.has(target)) reach(target, byId, found);
  }
  return found;
}

/** `ink` is a colour or `currentColor`. */
export function recolour(root: Element, ink: string): void {
  const byId = elementsById(root);
  const masking = new Set<Element>();
  if (ink !== BLACK)
    for (const mask of elementsOf(root)) if (mask.name === "mask") reach(mask, byId, masking);
  const coloured = new Map<Element | undefined, boolean>([[undefined, false]]);
  const takesColour = (use: Element): boolean => {
    const target = byId.get(targetId(use) ?? "");
    if (!coloured.has(target))
      coloured.set(
        target,
        [...reach(target!, byId)].some((part) => Object.values(part.attribs).includes(CURRENT)),
      );
    return coloured.get(target)!;
  };

  const visit = (element: Element, above: Paints): void => {
    const { attribs } = element;
    const { fill = above.fill, stroke = above.stroke, color = above.color } = attribs;
    const paints = { fill, stroke, color };
    if (NOT_INK.test(element.name)) Object.assign(attribs, element.name === "mask" ? paints : { color });
    if (NOT_INK.test(element.name) || masking.has(element)) return;
    for (const name of PAINTS) if (attribs[name] === BLACK) attribs[name] = ink;
    if (ink !== CURRENT) {
      if (attribs.color === BLACK) attribs.color = ink;
    } else {
      // The page's colour has to reach every element, so the figure's own `color` is written out.
      for (const name of PAINTS)
        if (paints[name] === CURRENT && (name in attribs || "color" in attribs))
          attribs[name] = color === BLACK ? CURRENT : color;
      delete attribs.color;
      if (element.name === "use" && color !== BLACK && takesColour(element)) attribs.color = color;
    }
    for (const child of element.children) if (isTag(child)) visit(child, paints);
  };
  root.attribs = { fill: BLACK, color: BLACK, ...root.attribs };
  if (ink !== BLACK) visit(root, { fill: BLACK, stroke: "none", color: BLACK });
}
