/** Checks one CSS value and writes it in the plain form that every renderer reads. */
import type { CssNode } from "css-tree";
import { generate, ident, lexer, parse } from "css-tree";
import { parseColor } from "../../../model/color.js";
import { DEFAULT_FONT_SIZE, formatNumber, parseLength, toUserUnits } from "../geometry/lengths.js";
import { safeId } from "../tree/references.js";

/** What `cleanValue` gives for a value that would load something. */
export const OUTSIDE = Symbol("outside");

const COLOUR = /^(fill|stroke|color|.*-color)$/;
const LENGTH = /^(stroke-(width|dash.*)|font-size|.*-spacing|baseline-shift)$/;
const HARMLESS_FUNCTION =
  /^(rgba?|hsla?|hwb|(ok)?l(ab|ch)|color(-mix)?|light-dark|calc|blur|brightness|contrast|drop-shadow|grayscale|hue-rotate|invert|opacity|saturate|sepia|inset|circle|ellipse|polygon|path)$/;
const GENERIC_FAMILY =
  /^(serif|sans-serif|monospace|cursive|fantasy|math|system-ui|ui-[a-z-]+|-apple-system)$/i;

const FONT_SIZES = new Map(
  Object.entries({
    "xx-small": "9",
    "x-small": "10",
    small: "13",
    medium: String(DEFAULT_FONT_SIZE),
    large: "18",
    "x-large": "24",
    "xx-large": "32",
    "xxx-large": "48",
    smaller: "83.333%",
    larger: "120%",
  }),
);

/** The parts of a value, or none if it is not CSS. */
export function parseValue(text: string): CssNode[] {
  try {
    const value = parse(text, { context: "value" });
    return value.type === "Value" ? value.children.toArray() : [];
  } catch {
    return [];
  }
}

function argumentsOf(node: CssNode & { type: "Function" }): CssNode[][] {
  const groups: CssNode[][] = [[]];
  for (const child of node.children)
    if (child.type === "Operator" && child.value === ",") groups.push([]);
    else groups.at(-1)!.push(child);
  return groups;
}

/** `color-mix()`, taken in sRGB whichever space it names. */
function mix(parts: CssNode[][]): string | undefined {
  const [a, b] = parts.slice(-2).map((nodes) => ({
    hex: colourOf(nodes.find(({ type }) => type !== "Percentage"))?.padEnd(9, "f"),
    share: nodes.flatMap((node) => (node.type === "Percentage" ? Number(node.value) / 100 : []))[0],
  }));
  if (!a?.hex?.startsWith("#") || !b?.hex?.startsWith("#")) return undefined;
  const byte = (hex: string, index: number): number => parseInt(hex.slice(index, index + 2), 16);
  const share = a.share ?? 1 - (b.share ?? 0.5);
  const [wa, wb] = [share * byte(a.hex, 7), (b.share ?? 1 - share) * byte(b.hex, 7)];
  const rgb = [1, 3, 5].map((at) => (wa * byte(a.hex!, at) + wb * byte(b.hex!, at)) / (wa + wb || 1));
  return parseColor(
    `rgb(${rgb.map((value) => value.toFixed(2)).join(" ")} / ${((wa + wb) / 255).toFixed(4)})`,
  );
}

function colourOf(node: CssNode | undefined): string | undefined {
  if (!node) return undefined;
  if (node.type === "Function" && /^light-dark$/i.test(node.name)) return colourOf(argumentsOf(node)[0]![0]);
  if (node.type === "Function" && /^color-mix$/i.test(node.name)) return mix(argumentsOf(node));
  const text = node.type === "Function" ? `${node.name}(${spaced(node.children.toArray())})` : generate(node);
  if (/^(none|context-fill|context-stroke)$/i.test(text)) return text.toLowerCase();
  if (/^currentcolor$/i.test(text)) return "currentColor";
  if (/^canvas(text)?$/i.test(text)) return text.length > 6 ? "#000000" : "#ffffff";
  // The colour parser also reads hex digits without their "#", which CSS does not.
  if (/^[\da-f]+$/i.test(text)) return undefined;
  return parseColor(text);
}

function spaced(nodes: CssNode[]): string {
  return nodes
    .map((node) => generate(node))
    .join(" ")
    .replaceAll(" ,", ",");
}

/** The px of a `calc()` of absolute lengths; NaN otherwise. */
function calculate(node: CssNode): number {
  if (node.type !== "Function" && node.type !== "Parentheses") return parseLength(generate(node)) ?? NaN;
  const terms: number[] = [];
  let operator = "+";
  for (const child of node.children) {
    if (child.type === "Operator") operator = child.value.trim();
    else if (operator === "*") terms.push(terms.pop()! * calculate(child));
    else if (operator === "/") terms.push(terms.pop()! / calculate(child));
    else terms.push(operator === "-" ? -calculate(child) : operator === "+" ? calculate(child) : NaN);
  }
  return terms.reduce((sum, term) => sum + term, 0);
}

/** The names in a `font-family`, reduced to characters that need no escape. */
export function familiesOf(value: string): string[] {
  const names = value.split(",").map((name) => ident.decode(name).replace(/[^\p{L}\p{N}\s_.+-]/gu, ""));
  return names.map((name) => name.trim().replace(/\s+/g, " ")).filter(Boolean);
}

export function formatFamilies(names: string[]): string {
  return names.map((name) => (GENERIC_FAMILY.test(name) ? name.toLowerCase() : `'${name}'`)).join(", ");
}

function loads(node: CssNode): boolean {
  if (node.type === "Url") return !node.value.trim().startsWith("#");
  if (node.type === "Function" && /^(url|src|.*image.*)$/i.test(ident.decode(node.name))) return true;
  return "children" in node && (node.children?.some(loads) ?? false);
}

function plain(node: CssNode): string | undefined {
  if (node.type === "Url") return `url(#${safeId(node.value.trim().slice(1))})`;
  if (node.type === "Function" && !HARMLESS_FUNCTION.test(node.name.toLowerCase())) return undefined;
  if (node.type === "Function" && /^calc$/i.test(node.name) && Number.isFinite(calculate(node)))
    return `${formatNumber(calculate(node))}px`;
  if (node.type === "Function") {
    const parts = node.children.toArray().map(plain);
    return colourOf(node) ?? (parts.includes(undefined) ? undefined : `${node.name}(${parts.join(" ")})`);
  }
  return /^[\w\s#%.,+"'/-]*$/.test(generate(node)) ? generate(node) : undefined;
}

/** A property's value, safe to write; undefined where a browser would ignore it. */
export function cleanValue(property: string, given: string): string | typeof OUTSIDE | undefined {
  const text = given.trim();
  if (/^(inherit|initial|unset|revert)$/i.test(text)) return text.toLowerCase();
  if (property === "font-family") return formatFamilies(familiesOf(text)) || undefined;
  const nodes = parseValue(text);
  if (nodes.some(loads) || (nodes.length === 0 && /url\(\s*["']?\s*[^#\s"']/i.test(text))) return OUTSIDE;
  if (COLOUR.test(property)) {
    if (nodes[0]?.type !== "Url") return colourOf(nodes[0]);
    return [plain(nodes[0]), colourOf(nodes[1])].filter(Boolean).join(" ");
  }
  const parts = nodes.map(plain);
  if (parts.length === 0 || parts.includes(undefined)) return undefined;
  const value = parts.join(" ").replaceAll(" ,", ",");
  if (property.endsWith("opacity")) {
    const opacity = parseLength(value, { percent: 1 });
    return opacity === undefined ? undefined : formatNumber(Math.min(1, Math.max(0, opacity)));
  }
  if (property === "font-size" && FONT_SIZES.has(value)) return FONT_SIZES.get(value);
  if (!LENGTH.test(property))
    return lexer.matchProperty(property, value).error && !legacy(value) ? undefined : value;
  const lengths = toUserUnits(value);
  return /^[\d.+-]/.test(lengths) || !lexer.matchProperty(property, value).error ? lengths : undefined;
}

/** Keywords of SVG 1.1 that CSS's grammars have dropped. */
function legacy(value: string): boolean {
  return /^((text-)?(before|after)-edge|optimize\w+|[lrt][rlb](-[tr][bl])?|sRGB|linearRGB)$/i.test(value);
}
