/** The CSS cascade: which value of each property an element ends up declaring. */
import { excerpt } from "../../../model/problem.js";
import type { Findings } from "../faults.js";
import { svgTooLarge } from "../faults.js";
import { DEFAULT_FONT_SIZE, parseLength, withoutRem } from "../geometry/lengths.js";
import type { Element } from "../tree/dom.js";
import { isTag } from "../tree/dom.js";
import { INHERITED, LENGTH_ATTRIBUTES, PRESENTATION, STYLE_ONLY } from "../tree/vocabulary.js";
import { longhands } from "./shorthands.js";
import type { Declaration, Rule } from "./stylesheets.js";
import { parseDeclarations } from "./stylesheets.js";
import { cleanValue, OUTSIDE } from "./values.js";

/** Values of PRESENTATION and STYLE_ONLY are clean; the others are as the user wrote them. */
export type Declared = Map<string, string>;

type Variables = (name: string) => string | undefined;

const MAX_SUBSTITUTIONS = 200;
const MAX_VALUE_LENGTH = 100_000;

/** Writes out each `var()`; undefined where one has no value, or they refer to each other in a circle. */
function substitute(value: string, variables: Variables): string | undefined {
  let text = value;
  for (let count = 0; count < MAX_SUBSTITUTIONS; count++) {
    const match = /var\(\s*(--[^\s,)]+)\s*,?/i.exec(text);
    if (!match) return text;
    const start = match.index + match[0].length;
    let end = start;
    for (let depth = 1; end < text.length; end++) {
      depth += text[end] === "(" ? 1 : text[end] === ")" ? -1 : 0;
      if (depth === 0) break;
    }
    const replacement = variables(match[1]!) ?? text.slice(start, end).trim();
    if (!replacement) return undefined;
    text = text.slice(0, match.index) + replacement + text.slice(end + 1);
    if (text.length > MAX_VALUE_LENGTH)
      throw svgTooLarge("The SVG's CSS variables expand too far.", "Write out their values.");
  }
  return undefined;
}

/** Plots repeat a few styles over thousands of marks, so each is worked out once. */
function remembered<T>(compute: (key: string) => T): (key: string) => T {
  const known = new Map<string, T>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key)!;
  };
}

function matcher(rules: Rule[]): (element: Element) => Declaration[] {
  const byKey = new Map<string, { rule: Rule; order: number }[]>();
  rules.forEach((rule, order) => {
    if (!byKey.has(rule.key)) byKey.set(rule.key, []);
    byKey.get(rule.key)!.push({ rule, order });
  });
  return (element) => {
    if (rules.length === 0) return [];
    const classes = element.attribs.class?.split(/\s+/).map((name) => `.${name}`) ?? [];
    return ["*", element.name, `#${element.attribs.id}`, ...classes]
      .flatMap((key) => byKey.get(key) ?? [])
      .filter(({ rule }) => rule.matches(element))
      .sort((a, b) => a.rule.specificity - b.rule.specificity || a.order - b.order)
      .flatMap(({ rule }) => rule.declarations);
  };
}

/** What each element of a tree declares, through its attributes, the rules and its `style`. Lengths in rem become px. */
export function cascade(root: Element, rules: Rule[], findings: Findings): Map<Element, Declared> {
  const result = new Map<Element, Declared>();
  const matching = matcher(rules);
  const inline = remembered(parseDeclarations);
  const clean = remembered((property) => remembered((value) => cleanValue(property, value)));

  const declare = (element: Element, declared: Declared, [property, given]: [string, string]): void => {
    const painted = PRESENTATION.has(property) || STYLE_ONLY.has(property) || property === "background-color";
    const value = painted ? clean(property)(given) : given;
    const inherits = Object.hasOwn(INHERITED, property);
    if (value === OUTSIDE || (!painted && /url\(\s*["']?(?!#|data:)[^\s"']/i.test(given))) {
      findings.add("outside", element, excerpt(property));
      if (property === "fill" || property === "stroke") declared.set(property, "none");
    } else if (value === "initial" && inherits) declared.set(property, INHERITED[property]!);
    else if (value === "inherit" && !inherits) {
      const above = result.get(element.parent as Element)?.get(property);
      if (above !== undefined) declared.set(property, above);
    } else if (/^(inherit|initial|unset|revert)$/.test(value ?? "")) declared.delete(property);
    else if (value === "currentColor" && property === "color") declared.delete(property);
    else if (value !== undefined) declared.set(property, value);
  };

  let rem = DEFAULT_FONT_SIZE;
  const visit = (element: Element, outer: Variables): void => {
    const attributes = Object.entries(element.attribs)
      .filter(([name]) => PRESENTATION.has(name) || name === "transform-origin")
      .map(([property, value]) => ({ property, value, important: false }));
    const all = [...attributes, ...matching(element), ...inline(element.attribs.style ?? "")];
    all.sort((a, b) => Number(a.important) - Number(b.important));

    const custom = all.filter(({ property }) => property.startsWith("--"));
    const own = new Map(custom.map(({ property, value }) => [property, value]));
    const variables: Variables = own.size === 0 ? outer : (name) => own.get(name) ?? outer(name);
    const declared: Declared = new Map();
    const given = all.flatMap(({ property, value }) =>
      property.startsWith("--") ? [] : longhands(property, substitute(value, variables) ?? "unset"),
    );
    // The root's own font size counts from the default, and all else from the root's.
    const setsRem = ([property]: [string, string]): boolean => element === root && property === "font-size";
    if (element === root) {
      for (const longhand of given.filter(setsRem)) declare(element, declared, longhand);
      rem = parseLength(declared.get("font-size"), { em: rem, percent: rem }) ?? rem;
    }
    for (const longhand of given)
      if (!setsRem(longhand)) declare(element, declared, [longhand[0], withoutRem(longhand[1], rem)]);
    if (rem !== DEFAULT_FONT_SIZE)
      for (const [name, value] of Object.entries(element.attribs))
        if (LENGTH_ATTRIBUTES.has(name)) element.attribs[name] = withoutRem(value, rem);
    result.set(element, declared);
    for (const child of element.children) if (isTag(child)) visit(child, variables);
  };
  visit(root, () => undefined);
  return result;
}
