/** Checks the references of a sanitised tree, on which renderers disagree and bombs rely. */
import { svgTooLarge } from "../faults.js";
import { NUMBER } from "../geometry/lengths.js";
import type { Element } from "../tree/dom.js";
import { elementsById, elementsOf, HREF, isTag, targetId } from "../tree/dom.js";
import { MAX_DEPTH, MAX_ELEMENTS } from "../tree/parse.js";
import { idsIn } from "../tree/references.js";
import { REFERRING } from "../tree/vocabulary.js";

/** Drops repeated ids, and treats references to nothing as browsers do. */
export function repairLinks(root: Element): void {
  const byId = elementsById(root);
  for (const element of elementsOf(root)) {
    const { attribs } = element;
    if (attribs.id !== undefined && byId.get(attribs.id) !== element) delete attribs.id;
    for (const name of REFERRING) {
      if (idsIn(attribs[name]).every((id) => byId.has(id))) continue;
      if (name === "fill" || name === "stroke") attribs[name] = attribs[name]!.split(" ")[1] ?? "none";
      else attribs[name] = "none";
    }
  }
}

/** Cuts circular references, and refuses a tree that is too large or deep once references are followed. */
export function checkExpansion(root: Element): void {
  const byId = elementsById(root);
  const known = new Map<Element, { count: number; depth: number }>();
  const open = new Set<Element>();
  const refuse = (what: string): never => {
    throw svgTooLarge(
      `The SVG's references ${what}.`,
      "Use fewer nested <use> elements, patterns and markers.",
    );
  };

  const copiesOf = (element: Element, attribute: string, target: Element): number => {
    // Gradients and plain clip paths are shared by the marks of a plot, and cost each next to nothing.
    if (/Gradient$|^clipPath$/.test(target.name) && expand(target).depth <= 2) return 0;
    if (attribute !== "marker-mid") return 1;
    return ((element.attribs.d ?? element.attribs.points)?.match(NUMBER)?.length ?? 0) >> 1;
  };

  const expand = (element: Element): { count: number; depth: number } => {
    const seen = known.get(element);
    if (seen) return seen;
    if (open.size > MAX_DEPTH) refuse(`nest more than ${MAX_DEPTH} deep`);
    open.add(element);
    const parts = element.children.filter((child): child is Element => isTag(child) && !open.has(child));
    for (const name of [HREF, ...REFERRING]) {
      const ids = name === HREF ? [targetId(element)] : idsIn(element.attribs[name]);
      for (const target of ids.flatMap((id) => (id === undefined ? [] : (byId.get(id) ?? []))))
        if (open.has(target)) delete element.attribs[name];
        else for (let left = copiesOf(element, name, target); left > 0; left--) parts.push(target);
    }
    const total = { count: element.name === "use" ? 0 : 1, depth: 1 };
    for (const { count, depth } of parts.map(expand)) {
      total.count += count;
      total.depth = Math.max(total.depth, depth + 1);
    }
    if (total.depth > MAX_DEPTH) refuse(`nest more than ${MAX_DEPTH} deep`);
    if (total.count > MAX_ELEMENTS) refuse(`expand to more than ${MAX_ELEMENTS} elements`);
    total.count = Math.max(1, total.count);
    open.delete(element);
    known.set(element, total);
    return total;
  };
  expand(root);
}
