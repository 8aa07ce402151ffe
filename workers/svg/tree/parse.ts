/** Parses SVG as XML, and forgives what a browser's `outerHTML` leaves out of it. */
import { decodeHTMLStrict } from "entities/decode";
import { Parser } from "htmlparser2";
import { excerpt, lineAt } from "../../../model/problem.js";
import { NOT_XML } from "../../xml.js";
import { invalidSvg, svgTooLarge } from "../faults.js";
import type { Attributes } from "./dom.js";
import { Element, HREF, isText, setChildren, SVG_NAMESPACE, Text, XLINK_NAMESPACE } from "./dom.js";
import { noteSource } from "./mathtext.js";

export const MAX_DEPTH = 256;
export const MAX_ELEMENTS = 900_000;

const XHTML_NAMESPACE = "http://www.w3.org/1999/xhtml";

type Namespaces = ReadonlyMap<string, string>;

const UNDECLARED: Namespaces = new Map([
  ["svg", SVG_NAMESPACE],
  ["xlink", XLINK_NAMESPACE],
]);

function decode(text: string): string {
  return (text.includes("&") ? decodeHTMLStrict(text) : text).replace(NOT_XML, "");
}

function declare(outer: Namespaces, attributes: Attributes): Namespaces {
  const names = Object.keys(attributes).filter((name) => name.startsWith("xmlns"));
  if (names.length === 0) return outer;
  return new Map([...outer, ...names.map((name) => [name.slice(6), attributes[name]!] as const)]);
}

/** SVG and HTML elements lose their prefix; those of editors' namespaces keep or get one. */
function elementName(name: string, namespaces: Namespaces): string {
  const colon = name.indexOf(":");
  const namespace = namespaces.get(colon < 0 ? "" : name.slice(0, colon));
  const known = namespace === SVG_NAMESPACE || namespace === XHTML_NAMESPACE;
  if (colon >= 0) return known ? name.slice(colon + 1) : name;
  return known || !namespace || /svg/i.test(namespace) ? name : `other:${name}`;
}

/** Decodes the values, and spells every kind of href as HREF. */
function readAttributes(given: Attributes, namespaces: Namespaces): Attributes {
  const attributes: Attributes = {};
  for (const name in given) {
    const linking = name.endsWith(":href") && namespaces.get(name.slice(0, -5)) === XLINK_NAMESPACE;
    if (linking && given.href !== undefined) continue;
    attributes[linking || name === "href" ? HREF : name] = decode(given[name]!.replace(/[\n\t]/g, " "));
  }
  return attributes;
}

/**
 * The first `svg` element of a text that has no DOCTYPE entities. Each element keeps its `startIndex`.
 * Markup is `trusted` where it was made from a file that has passed the limits.
 */
export function parseSvg(text: string, { trusted = false } = {}): Element {
  const open: { element: Element; namespaces: Namespaces; html: boolean; tagEnd: number; comment: string }[] =
    [];
  let comment = "";
  let root: Element | undefined;
  let count = 0;
  let inCdata = false;

  const parser: Parser = new Parser(
    {
      onopentag(tag, given) {
        const parent = open.at(-1);
        if (!parent && (root || !/^([\w.-]+:)?svg$/i.test(tag))) return;
        if (!trusted && open.length >= MAX_DEPTH)
          throw svgTooLarge(`The SVG nests more than ${MAX_DEPTH} elements deep.`, "Ungroup its contents.");
        if (!trusted && ++count > MAX_ELEMENTS)
          throw svgTooLarge(`The SVG has more than ${MAX_ELEMENTS} elements.`, "Rasterise its densest part.");
        const namespaces = declare(parent?.namespaces ?? UNDECLARED, given);
        const name = parent ? elementName(tag, namespaces) : "svg";
        const element = new Element(name, readAttributes(given, namespaces));
        element.startIndex = parser.startIndex;
        parent?.element.children.push(element);
        root ??= element;
        const html = parent !== undefined && (parent.html || /^foreignobject$/i.test(parent.element.name));
        open.push({ element, namespaces, html, tagEnd: parser.endIndex, comment });
        comment = "";
      },
      onclosetag(tag, implied) {
        const top = open.pop();
        if (!top) return;
        setChildren(top.element, top.element.children);
        if (top.comment) noteSource(top.element, decode(top.comment));
        comment = "";
        if (!implied || top.html || text[top.tagEnd - 1] === "/") return;
        throw invalidSvg(
          `The SVG's <${excerpt(tag)}> is never closed.`,
          `Close it with </${excerpt(tag)}>, and check that the file was not cut short.`,
          lineAt(text, top.element.startIndex!),
        );
      },
      ontext(raw) {
        const siblings = open.at(-1)?.element.children;
        const last = siblings?.at(-1);
        const data = inCdata ? raw.replace(NOT_XML, "") : decode(raw);
        if (last && isText(last)) last.data += data;
        else siblings?.push(new Text(data));
      },
      oncomment: (data) => (comment = data),
      oncdatastart: () => (inCdata = true),
      oncdataend: () => (inCdata = false),
    },
    { xmlMode: true, decodeEntities: false },
  );
  parser.end(text);
  if (root) return root;
  throw invalidSvg("The contents have no <svg> element.", "Send the SVG file's text, from <svg> to </svg>.");
}
