/** The inherited properties of an element in a sanitised tree, where all CSS has become attributes. */
import { DEFAULT_FONT_SIZE, formatNumber, parseLength } from "../geometry/lengths.js";
import type { Element } from "./dom.js";
import { parentOf } from "./dom.js";
import { INHERITED } from "./vocabulary.js";

/** Has every key of INHERITED. `font-size` is a number of user units, and `font-weight` a number. */
export type Computed = Readonly<Record<string, string>>;

function weight(value: string, above: number): number {
  if (value === "bolder") return above < 350 ? 400 : above < 550 ? 700 : 900;
  if (value === "lighter") return above < 550 ? 100 : above < 750 ? 400 : 700;
  return value === "bold" ? 700 : Number(value) || 400;
}

function fontSize(value: string | undefined, above: number): number {
  return parseLength(value, { em: above, percent: above }) ?? above;
}

/** The properties of an element that declares `own` under a parent with `above`. */
export function inherit(above: Computed, own: Readonly<Record<string, string>>): Computed {
  const names = Object.keys(own).filter((name) => Object.hasOwn(INHERITED, name));
  if (names.length === 0) return above;
  const computed = { ...above };
  for (const name of names) computed[name] = own[name]!;
  computed["font-size"] = formatNumber(fontSize(computed["font-size"], Number(above["font-size"])));
  computed["font-weight"] = String(weight(computed["font-weight"]!, Number(above["font-weight"])));
  return computed;
}

export function computedStyle(element: Element): Computed {
  const parent = parentOf(element);
  return inherit(parent ? computedStyle(parent) : INHERITED, element.attribs);
}

/** What an em is on an element, for less than its whole style costs. */
export function fontSizeOf(element: Element): number {
  const parent = parentOf(element);
  return fontSize(element.attribs["font-size"], parent ? fontSizeOf(parent) : DEFAULT_FONT_SIZE);
}

/** A `fill` or `stroke` with `currentColor` resolved. */
export function paintOf(style: Computed, property: "fill" | "stroke"): string {
  return style[property] === "currentColor" ? style.color! : style[property]!;
}
