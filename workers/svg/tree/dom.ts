/** The tree that the SVG modules share: domhandler's nodes, with ways to walk, edit and write them. */
import type { ChildNode } from "domhandler";
import { Element, isTag, isText, Text } from "domhandler";
import { escapeXml } from "../../xml.js";

export type { ChildNode };
export { Element, isTag, isText, Text };

export const SVG_NAMESPACE = "http://www.w3.org/2000/svg";
export const XLINK_NAMESPACE = "http://www.w3.org/1999/xlink";
export const HREF = "xlink:href";

export type Attributes = Record<string, string>;

export function createElement(
  name: string,
  attributes: Attributes = {},
  children: ChildNode[] = [],
): Element {
  const element = new Element(name, attributes);
  setChildren(element, children);
  return element;
}

export function setChildren(parent: Element, children: ChildNode[]): void {
  parent.children = children;
  children.forEach((child, index) => {
    child.parent = parent;
    child.prev = children[index - 1] ?? null;
    child.next = children[index + 1] ?? null;
  });
}

export function parentOf(node: ChildNode): Element | undefined {
  return node.parent && isTag(node.parent) ? node.parent : undefined;
}

/** An element and all the elements in it, in document order. */
export function elementsOf(root: Element, found: Element[] = []): Element[] {
  found.push(root);
  for (const child of root.children) if (isTag(child)) elementsOf(child, found);
  return found;
}

/** Each id's element. Of two with one id the first counts, as in browsers. */
export function elementsById(root: Element): Map<string, Element> {
  const named = elementsOf(root).filter(({ attribs }) => attribs.id !== undefined);
  return new Map(named.reverse().map((element) => [element.attribs.id!, element]));
}

/** The id that an element's href names. */
export function targetId({ attribs }: Element): string | undefined {
  return attribs[HREF]?.startsWith("#") ? attribs[HREF].slice(1) : undefined;
}

export function textOf(node: ChildNode): string {
  return isText(node) ? node.data : isTag(node) ? node.children.map(textOf).join("") : "";
}

/** Markup that an XML parser and an HTML parser read alike. */
export function serialise(node: ChildNode): string {
  if (isText(node)) return escapeXml(node.data);
  if (!isTag(node)) return "";
  let tag = `<${node.name}`;
  for (const name in node.attribs) tag += ` ${name}="${escapeXml(node.attribs[name]!)}"`;
  return node.children.length === 0
    ? `${tag}/>`
    : `${tag}>${node.children.map(serialise).join("")}</${node.name}>`;
}
