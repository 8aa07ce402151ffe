/** Reads the HTML and MathML of a `foreignObject` as paragraphs of styled words. */
import type { Declared } from "../css/cascade.js";
import { cleanValue } from "../css/values.js";
import type { Computed } from "../tree/computed.js";
import { inherit } from "../tree/computed.js";
import type { Attributes, ChildNode, Element } from "../tree/dom.js";
import { isTag, isText, parentOf, textOf } from "../tree/dom.js";
import { INHERITED } from "../tree/vocabulary.js";

export type Styles = ReadonlyMap<Element, Declared>;

interface Look {
  style: Computed;
  /** Above the line's baseline, in px. */
  raise: number;
  decoration: string | undefined;
}

export interface Word extends Look {
  /** With the space before it, if there is one. */
  text: string;
  holder: Element;
}

const BLOCK = /^(div|p|br|li|tr|h[1-6]|pre|section|blockquote)$/i;
const UNSEEN = /(^|:)(script|style|title|annotation|template|iframe|object)$/i;
const SMALLER = { "font-size": "83.333%" };

const DECORATIONS = new Map(
  Object.entries({ u: "underline", s: "line-through", strike: "line-through", del: "line-through" }),
);

/** What each child of a MathML element is, after its base. */
const SCRIPTS = new Map(
  Object.entries({
    msub: ["sub"],
    msup: ["super"],
    msubsup: ["sub", "super"],
    munder: ["sub"],
    munderover: ["sub", "super"],
  }),
);

/** MathML's elements have a prefix, of the file's or of the parser's. */
function localName({ name }: Element): string {
  return name.slice(name.indexOf(":") + 1);
}

function tagStyle({ name, attribs }: Element): Attributes {
  if (/^(b|strong|th|h[1-6])$/.test(name)) return { "font-weight": "bold" };
  if (/^(i|em)$/.test(name)) return { "font-style": "italic" };
  if (name !== "font") return name === "code" ? { "font-family": "monospace" } : {};
  const given = Object.entries({ color: attribs.color, "font-family": attribs.face });
  return Object.fromEntries(
    given.flatMap(([property, value]) => {
      const clean = value && cleanValue(property, value);
      return typeof clean === "string" && /^[#']/.test(clean) ? [[property, clean]] : [];
    }),
  );
}

/** "sub" or "super" for an element that its tag, or its place in a formula, makes a small script. */
export function scriptOf(element: Element): string | undefined {
  if (element.name === "sub" || element.name === "sup") return element.name === "sub" ? "sub" : "super";
  const parent = parentOf(element);
  return parent && SCRIPTS.get(localName(parent))?.[parent.children.filter(isTag).indexOf(element) - 1];
}

/** The signs that say in one line what MathML says by layout. */
function signsRound(element: Element): [before: string, after: string] {
  const parent = parentOf(element);
  const inFraction = parent !== undefined && localName(parent) === "mfrac";
  const root = localName(element) === "msqrt" ? "√" : "";
  if (!inFraction && !root) return ["", ""];
  const [open, close] = /^(\p{L}|[\d.]+)$/u.test(textOf(element).trim()) ? ["", ""] : ["(", ")"];
  const over = inFraction && parent.children.find(isTag) !== element ? "/" : "";
  return [over + root + open, close];
}

export function lineage(element: Element | undefined): Element[] {
  return element ? [...lineage(parentOf(element)), element] : [];
}

export function paragraphsOf(object: Element, styles: Styles): Word[][] {
  const paragraphs: Word[][] = [[]];
  const styled = (above: Computed, element: Element): Computed =>
    inherit(above, {
      ...(scriptOf(element) && SMALLER),
      ...tagStyle(element),
      ...Object.fromEntries(styles.get(element) ?? []),
    });
  const lookIn = (element: Element, above: Look): Look => {
    const declared = styles.get(element);
    const script = declared?.get("vertical-align") ?? scriptOf(element);
    const em = Number(above.style["font-size"]);
    return {
      style: styled(above.style, element),
      // The shifts that browsers use.
      raise: above.raise + (script === "super" ? em / 3 + 1 : script === "sub" ? -em / 5 - 1 : 0),
      decoration: declared?.get("text-decoration") ?? DECORATIONS.get(element.name) ?? above.decoration,
    };
  };
  const add = (data: string, look: Look, holder: Element): void => {
    for (const text of data.replace(/[ \t\n]+/g, " ").match(/ ?[^ ]+| /g) ?? [])
      paragraphs.at(-1)!.push({ ...look, text, holder });
  };
  const visit = (node: ChildNode, above: Look): void => {
    if (isText(node)) add(node.data, above, parentOf(node)!);
    if (!isTag(node) || UNSEEN.test(node.name) || styles.get(node)?.get("display") === "none") return;
    const look = lookIn(node, above);
    const [before, after] = signsRound(node);
    if (BLOCK.test(node.name)) paragraphs.push([]);
    add(before, look, node);
    for (const child of node.children) visit(child, look);
    add(after, look, node);
    if (BLOCK.test(node.name)) paragraphs.push([]);
  };
  visit(object, {
    style: lineage(parentOf(object)).reduce(styled, INHERITED),
    raise: 0,
    decoration: undefined,
  });
  return paragraphs.filter((words) => words.some(({ text }) => text.trim()));
}
