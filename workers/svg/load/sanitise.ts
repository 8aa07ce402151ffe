/** Builds a new tree from the allowed parts of a user's. What is not named is left behind. */
import { excerpt } from "../../../model/problem.js";
import type { Declared } from "../css/cascade.js";
import { settleTransform } from "../css/transform.js";
import type { Findings } from "../faults.js";
import type { TextBounds } from "../geometry/bounds.js";
import type { ChildNode, Element } from "../tree/dom.js";
import { createElement, elementsOf, HREF, isTag, isText, Text, textOf } from "../tree/dom.js";
import { ELEMENTS } from "../tree/vocabulary.js";
import { cleanAttributes } from "./attributes.js";
import { foreignText } from "./foreign-text.js";
import type { Styles } from "./html-words.js";
import { scriptOf } from "./html-words.js";

const UNDRAWN = /:|^(style|metadata|view|cursor|color-profile|font|font-face|namedview)$/;
const ANIMATION = /^(animate\w*|set|discard)$/;
const HOLDS_TEXT = /^(text|tspan|textPath)$/;

/** What text inherits that a sanitised tree has no attribute for. */
interface TextState {
  inside: boolean;
  preserve: boolean;
  letterCase?: string | undefined;
}

/** Whether a browser that reads English and has no extension but HTML would draw an element. */
function conditionsHold({ attribs: { requiredExtensions, systemLanguage } }: Element): boolean {
  if (requiredExtensions !== undefined && !/xhtml|MathML/.test(requiredExtensions)) return false;
  return systemLanguage === undefined || /(^|,)\s*en\b/i.test(systemLanguage);
}

/** The child that a `switch` shows: HTML only where it has no fallback that says the same. */
function chosen(element: Element, styles: Styles): Element[] {
  const options = element.children
    .filter(isTag)
    .filter((child) => conditionsHold(child) && !/^(title|desc|metadata|style|script)$/.test(child.name));
  const fallback = options.find(({ name }) => !/^foreignobject$/i.test(name));
  let behind = element.prev;
  while (behind && !isTag(behind)) behind = behind.prev;
  // draw.io cuts a fallback short at the first line break, or where it might not fit.
  const endsInDots = (each: Element): boolean => textOf(each).trim().endsWith("...");
  const fillOf = (each: Element | undefined): string | undefined => each && styles.get(each)?.get("fill");
  const saysLess = (text: Element, html: Element): boolean =>
    (endsInDots(text) && !endsInDots(html)) ||
    (text.name === "text" && elementsOf(html).some(scriptOf)) ||
    // Mermaid gives a fallback the class of the box behind it, and so its colour.
    (behind?.name === "rect" && fillOf(text) !== undefined && fillOf(text) === fillOf(behind));
  const choice = !fallback || saysLess(fallback, options[0]!) ? options[0] : fallback;
  return choice ? [choice] : [];
}

function withCase(text: string, letterCase: string | undefined): string {
  if (letterCase === "capitalize") return text.replace(/(?<=^|\s)\p{Ll}/gu, (first) => first.toUpperCase());
  return letterCase === "uppercase"
    ? text.toUpperCase()
    : letterCase === "lowercase"
      ? text.toLowerCase()
      : text;
}

export function sanitise(
  root: Element,
  styles: Styles,
  { findings, ofText }: { findings: Findings; ofText: TextBounds | undefined },
): Element {
  const report = (element: Element, tag: string): void => {
    if (/^(script|handler|listener)$/.test(tag)) findings.add("script", element);
    else if (ANIMATION.test(tag)) findings.add("animation", element);
    else if (!UNDRAWN.test(tag)) findings.add("unknown", element, `<${excerpt(element.name)}>`);
  };

  const reportHtml = (element: Element): void => {
    if (element.name === "script" || Object.keys(element.attribs).some((name) => /^on[a-z]/i.test(name)))
      findings.add("script", element);
    if (/^(img|iframe|object|embed|video|audio|canvas|svg|link)$/i.test(element.name))
      findings.add("unknown", element, `<${element.name}>`);
    element.children.filter(isTag).forEach(reportHtml);
  };

  /** Children before their parents. */
  const copies: [Element, Declared][] = [];
  const copy = (node: ChildNode, above: TextState): ChildNode[] => {
    if (isText(node)) return above.inside ? [new Text(withCase(node.data, above.letterCase))] : [];
    if (!isTag(node) || !conditionsHold(node)) return [];
    const tag = node.name.toLowerCase();
    const wrapper = tag === "a" || tag === "switch" || tag === "foreignobject";
    const name = wrapper ? (above.inside ? "tspan" : "g") : ELEMENTS.get(tag);
    if (!name) {
      report(node, tag);
      return [];
    }
    // HTML parsers read markup inside these two as HTML, so they keep nothing but text.
    if (name === "title" || name === "desc") return [createElement(name, {}, [new Text(textOf(node))])];

    const declared = styles.get(node)!;
    const attributes = cleanAttributes(node, { name, declared, findings });
    if (/^(use|image)$/.test(name) && !attributes[HREF]) return [];
    const whiteSpace = declared.get("white-space") ?? node.attribs["xml:space"];
    const state: TextState = {
      inside: above.inside || HOLDS_TEXT.test(name),
      preserve: whiteSpace ? /^(pre|pre-wrap|break-spaces|preserve)$/.test(whiteSpace) : above.preserve,
      letterCase: declared.get("text-transform") ?? above.letterCase,
    };
    delete attributes["xml:space"];
    if (name === "text" ? state.preserve : above.inside && state.preserve !== above.preserve)
      attributes["xml:space"] = state.preserve ? "preserve" : "default";

    let children: ChildNode[];
    if (tag === "foreignobject") {
      reportHtml(node);
      children = foreignText(node, styles);
      if (children.length === 0) return [];
      findings.add("html", node);
      for (const size of ["x", "y", "width", "height"]) delete attributes[size];
    } else
      children = (tag === "switch" ? chosen(node, styles) : node.children).flatMap((child) =>
        copy(child, state),
      );
    const element = createElement(name, attributes, children);
    element.startIndex = node.startIndex;
    copies.push([element, declared]);
    return [element];
  };
  const [clean] = copy(root, { inside: false, preserve: false });
  for (const [element, declared] of copies) settleTransform(element, declared, ofText);
  return (clean as Element | undefined) ?? createElement("svg");
}
