/** Reads `<style>` elements and `style` attributes into rules and declarations. */
import { compile } from "css-select";
import type { CssNode, List } from "css-tree";
import { generate, ident, parse } from "css-tree";
import type { Selector } from "css-what";
import { parse as parseSelectors, SelectorType } from "css-what";
import type { Findings } from "../faults.js";
import type { ChildNode, Element } from "../tree/dom.js";
import { elementsOf, textOf } from "../tree/dom.js";

export interface Declaration {
  property: string;
  value: string;
  important: boolean;
}

export interface Rule {
  matches: (element: Element) => boolean;
  /** What an element must have to match: "#id", ".class", a name, or "*". */
  key: string;
  specificity: number;
  declarations: Declaration[];
}

export interface Sheet {
  /** In document order. */
  rules: Rule[];
  fontFaces: Declaration[][];
}

const RAW = { parseValue: false, parseRulePrelude: false, parseAtrulePrelude: false };

function declarationsIn(nodes: List<CssNode>): Declaration[] {
  return nodes.toArray().flatMap((node) => {
    if (node.type !== "Declaration") return [];
    const name = ident.decode(node.property);
    const value = generate(node.value).trim();
    return {
      property: name.startsWith("--") ? name : name.toLowerCase(),
      value,
      important: !!node.important,
    };
  });
}

export function parseDeclarations(text: string): Declaration[] {
  const list = parse(text, { context: "declarationList", ...RAW });
  return list.type === "DeclarationList" ? declarationsIn(list.children) : [];
}

/** A selector's part as "#id", ".class" or a name. */
function keyOf(part: Selector): string | undefined {
  if (part.type === SelectorType.Tag) return part.name;
  if (part.type !== SelectorType.Attribute || part.ignoreCase !== "quirks") return undefined;
  return (part.name === "id" ? "#" : ".") + part.value;
}

function specificityOf(selector: Selector[]): number {
  const weigh = (part: Selector): number => {
    if (part.type === SelectorType.Tag) return 1;
    if (part.type === SelectorType.Attribute) return keyOf(part)?.startsWith("#") ? 1e6 : 1e3;
    if (part.type !== SelectorType.Pseudo || part.name === "where") return 0;
    return Array.isArray(part.data) ? Math.max(...part.data.map(specificityOf)) : 1e3;
  };
  return selector.reduce((sum, part) => sum + weigh(part), 0);
}

function rulesOf(prelude: string, declarations: Declaration[]): Rule[] {
  const attempt = <T>(make: () => T[]): T[] => {
    try {
      return make();
    } catch {
      // A selector that cannot be read, such as one for a state or a pseudo-element, selects nothing.
      return [];
    }
  };
  return attempt(() => parseSelectors(prelude.trim())).flatMap((selector) =>
    attempt(() => {
      const combinator = selector.findLastIndex(({ type }) => /descendant|child|sibling|adjacent/.test(type));
      const keys = selector.slice(combinator + 1).flatMap((part) => keyOf(part) ?? []);
      const specificity = specificityOf(selector);
      const matches = compile<ChildNode, Element>([selector], { xmlMode: true, relativeSelector: false });
      return [{ matches, key: keys.at(-1) ?? "*", specificity, declarations }];
    }),
  );
}

/** Whether a media query holds on a light screen of no particular size. */
function mediaApplies(queries: string): boolean {
  const holds = /^(|(only )?(all|screen)|not print|\(prefers-color-scheme: ?light\)|\(min-[\w :.]+\))$/;
  const tidy = queries.toLowerCase().replace(/\s+/g, " ");
  return tidy.split(",").some((query) => query.split(" and ").every((part) => holds.test(part.trim())));
}

/** The rules of every `<style>` in a tree. */
export function readSheets(root: Element, findings: Findings): Sheet {
  const sheet: Sheet = { rules: [], fontFaces: [] };
  const read = (nodes: List<CssNode>, style: Element): void => {
    for (const node of nodes) {
      if (node.type === "Rule")
        sheet.rules.push(...rulesOf(generate(node.prelude), declarationsIn(node.block.children)));
      if (node.type !== "Atrule") continue;
      const name = ident.decode(node.name).toLowerCase();
      const prelude = node.prelude ? generate(node.prelude).trim() : "";
      if (name === "import") findings.add("outside", style, "@import");
      if (!node.block) continue;
      if (name === "font-face") sheet.fontFaces.push(declarationsIn(node.block.children));
      const supported = name === "layer" || (name === "supports" && !prelude.startsWith("not"));
      if (supported || (name === "media" && mediaApplies(prelude))) read(node.block.children, style);
    }
  };
  for (const style of elementsOf(root)) {
    if (style.name !== "style" || !mediaApplies(style.attribs.media ?? "")) continue;
    const tree = parse(textOf(style), RAW);
    if (tree.type === "StyleSheet") read(tree.children, style);
  }
  return sheet;
}
