/** The attributes that an element keeps, with its CSS written into them. */
import { excerpt } from "../../../model/problem.js";
import type { Declared } from "../css/cascade.js";
import type { Findings } from "../faults.js";
import { parseLength, toUserUnits } from "../geometry/lengths.js";
import type { Attributes, Element } from "../tree/dom.js";
import { HREF } from "../tree/dom.js";
import { safeId } from "../tree/references.js";
import { ATTRIBUTES, LENGTH_ATTRIBUTES, PRESENTATION, STYLE_ONLY } from "../tree/vocabulary.js";

const MAY_REFER = /^(use|textPath|pattern|filter|feImage|(linear|radial)Gradient)$/;
const SIZED_BY_CSS = /^(rect|circle|ellipse|image)$/;
const GEOMETRY = /^(x|y|width|height|cx|cy|r|rx|ry)$/;

/** A reference within the file, or an image's data, which is checked later. */
function hrefOf(element: Element, name: string, findings: Findings): string | undefined {
  const href = element.attribs[HREF]?.trim();
  if (!href) return undefined;
  if (href.startsWith("#")) return MAY_REFER.test(name) ? `#${safeId(href.slice(1))}` : undefined;
  if (/^(image|feImage)$/.test(name) && /^data:/i.test(href)) return href;
  if (/^(java|vb)script:/i.test(href.replace(/\s/g, ""))) findings.add("script", element);
  else if (element.name === "a") findings.add("link", element);
  else findings.add("outside", element, `<${name}>`);
  return undefined;
}

/** `name` is what the element is written as. `transform` is still the user's, for `settleTransform`. */
export function cleanAttributes(
  element: Element,
  { name, declared, findings }: { name: string; declared: Declared; findings: Findings },
): Attributes {
  const kept: Attributes = {};
  for (const [given, value] of Object.entries(element.attribs)) {
    const known = ATTRIBUTES.get(given.toLowerCase());
    if (known) kept[known] = LENGTH_ATTRIBUTES.has(known) ? toUserUnits(value) : value;
    else if (/^on[a-z]/i.test(given)) findings.add("script", element);
    else if (given === "xml:base") findings.add("outside", element, excerpt(given));
  }
  if (kept.id !== undefined) kept.id = safeId(kept.id);
  if (kept["xml:space"] !== "preserve") delete kept["xml:space"];
  const href = hrefOf(element, name, findings);
  if (href) kept[HREF] = href;

  const style: string[] = [];
  for (const [property, value] of declared) {
    // Browsers take these two keywords from CSS alone.
    if (property === "image-rendering" && /pixelated|crisp-edges|optimizeSpeed/i.test(value)) {
      kept[property] = "optimizeSpeed";
      style.push("image-rendering:pixelated");
    } else if (PRESENTATION.has(property)) kept[property] = value;
    else if (STYLE_ONLY.has(property)) style.push(`${property}:${value}`);
    else if (GEOMETRY.test(property) && SIZED_BY_CSS.test(name)) {
      if (parseLength(value, { em: 1, percent: 1 }) !== undefined) kept[property] = toUserUnits(value);
    } else if (property === "d" && name === "path")
      kept.d = /^path\(\s*["']([^"']*)/.exec(value)?.[1] ?? kept.d ?? "";
  }
  if (/^(?!url)\w+\(/.test(kept["clip-path"] ?? "")) findings.add("shape", element);
  if (style.length > 0) kept.style = style.join(";");
  if (name === "rect" && kept.rx === "auto") delete kept.rx;
  return kept;
}
