/** Writes out the references whose look depends on where they are used. */
import { formatNumber } from "../geometry/lengths.js";
import { lengthOf, placeOf } from "../geometry/viewports.js";
import { computedStyle, paintOf } from "../tree/computed.js";
import type { ChildNode, Element } from "../tree/dom.js";
import {
  createElement,
  elementsById,
  elementsOf,
  HREF,
  isTag,
  parentOf,
  setChildren,
  targetId,
} from "../tree/dom.js";
import { idsIn } from "../tree/references.js";

function copyOf(element: Element): Element {
  const copy = element.cloneNode(true);
  for (const { attribs } of elementsOf(copy)) delete attribs.id;
  return copy;
}

/** Replaces each `use` that brings in text by a copy, whose text then inherits its font where it stands. */
export function expandTextUses(root: Element): void {
  const byId = elementsById(root);
  const known = new Map<Element, boolean>();
  const targetOf = (use: Element): Element | undefined =>
    use.name === "use" ? byId.get(targetId(use) ?? "") : undefined;
  const hasText = (node: ChildNode | undefined): boolean => {
    if (!node || !isTag(node)) return false;
    if (!known.has(node)) {
      known.set(node, false);
      known.set(node, node.name === "text" || hasText(targetOf(node)) || node.children.some(hasText));
    }
    return known.get(node)!;
  };
  const visit = (element: Element): void => {
    const target = targetOf(element);
    if (target && hasText(target)) {
      const copy = copyOf(target);
      const { x, y } = placeOf(element);
      const { x: _x, y: _y, [HREF]: _href, width, height, transform = "", ...rest } = element.attribs;
      if (copy.name === "symbol") copy.name = "svg";
      if (copy.name === "svg") Object.assign(copy.attribs, width && { width }, height && { height });
      Object.assign(element, {
        name: "g",
        attribs: { ...rest, transform: `${transform} translate(${x} ${y})` },
      });
      setChildren(element, [copy]);
    }
    element.children.filter(isTag).forEach(visit);
  };
  visit(root);
}

/** Copies markers that take their path's paint or turn round at its start, which SVG 1.1 cannot say. */
export function expandMarkers(root: Element): void {
  const byId = elementsById(root);
  const isContextual = (marker: Element): boolean =>
    marker.attribs.orient === "auto-start-reverse" ||
    elementsOf(marker).some(({ attribs }) => `${attribs.fill}${attribs.stroke}`.includes("context-"));
  const contextual = new Set(
    [...byId.values()].filter((each) => each.name === "marker" && isContextual(each)),
  );
  if (contextual.size === 0) return;

  const copies = new Map<string, string>();
  for (const shape of elementsOf(root).filter(({ name }) => /^(path|line|polyline|polygon)$/.test(name))) {
    const style = computedStyle(shape);
    const paints = new Map(
      (["fill", "stroke"] as const).map((name) => [`context-${name}`, paintOf(style, name)]),
    );
    for (const place of ["marker-start", "marker-mid", "marker-end"]) {
      const marker = byId.get(idsIn(style[place])[0] ?? "");
      if (!marker || !contextual.has(marker)) continue;
      const key = [marker.attribs.id, place, ...paints.values()].join();
      if (!copies.has(key)) {
        copies.set(key, `${marker.attribs.id}.copy${copies.size}`);
        const copy = markerCopy(marker, paints, place === "marker-start");
        copy.attribs.id = copies.get(key)!;
        setChildren(parentOf(marker)!, [...parentOf(marker)!.children, copy]);
      }
      shape.attribs[place] = `url(#${copies.get(key)})`;
    }
  }
}

function markerCopy(marker: Element, paints: Map<string, string>, atStart: boolean): Element {
  const copy = copyOf(marker);
  for (const { attribs } of elementsOf(copy))
    for (const name of ["fill", "stroke"])
      if (paints.has(attribs[name] ?? "")) attribs[name] = paints.get(attribs[name]!)!;
  if (copy.attribs.orient !== "auto-start-reverse") return copy;
  copy.attribs.orient = "auto";
  if (atStart) {
    const centre = ["refX", "refY"].map((name) => formatNumber(lengthOf(marker, name) ?? 0));
    setChildren(copy, [createElement("g", { transform: `rotate(180 ${centre.join(" ")})` }, copy.children)]);
    copy.attribs.overflow = "visible";
  }
  return copy;
}
