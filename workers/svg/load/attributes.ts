/** The attributes that an element keeps, with its CSS written into them. */
import { compose, translation } from "../../../model/geometry.js";
import { excerpt } from "../../../model/problem.js";
import type { Declared } from "../css/cascade.js";
import type { Findings } from "../faults.js";
import { shapeBounds } from "../geometry/bounds.js";
import { DEFAULT_FONT_SIZE, parseLength, splitList, toUserUnits } from "../geometry/lengths.js";
import { formatMatrix, parseTransform } from "../geometry/transforms.js";
import { viewportOf } from "../geometry/viewports.js";
import type { Attributes, Element } from "../tree/dom.js";
import { HREF } from "../tree/dom.js";
import { safeId } from "../tree/references.js";
import { ATTRIBUTES, LENGTH_ATTRIBUTES, PRESENTATION, STYLE_ONLY } from "../tree/vocabulary.js";

const MAY_REFER = /^(use|textPath|pattern|filter|feImage|(linear|radial)Gradient)$/;
const SIZED_BY_CSS = /^(rect|circle|ellipse|image)$/;
const GEOMETRY = /^(x|y|width|height|cx|cy|r|rx|ry)$/;
const PLAIN_TRANSFORM = /^([\s,]*(matrix|translate|scale|rotate|skewX|skewY)\s*\([\d\s.,e+-]+\))*\s*$/;
const ORIGINS = new Map(
  Object.entries({ left: "0%", top: "0%", center: "50%", right: "100%", bottom: "100%" }),
);

/** CSS's transform properties as one `transform` attribute. */
function transformOf(element: Element, declared: Declared): string | undefined {
  const separate = ["translate", "rotate", "scale"]
    .filter((name) => (declared.get(name) ?? "none") !== "none")
    .map((name) => `${name}(${declared.get(name)})`);
  const list = separate.join("") + (declared.get("transform") ?? element.attribs.transform ?? "");
  const origin = splitList(declared.get("transform-origin"));
  if (!list) return undefined;
  if (origin.length === 0 && !declared.has("transform-box") && PLAIN_TRANSFORM.test(list)) return list;

  const own = /(fill|stroke|content|border)-box/.test(declared.get("transform-box") ?? "");
  const box = (own ? shapeBounds(element) : undefined) ?? { ...viewportOf(element), x: 0, y: 0 };
  if (origin.length === 1) origin.push("center");
  if (/top|bottom/.test(origin[0] ?? "") || /left|right/.test(origin[1] ?? "")) origin.reverse();
  const along = (word: string | undefined, percent: number): number =>
    parseLength(ORIGINS.get(word ?? "") ?? word, { percent, em: DEFAULT_FONT_SIZE }) ?? 0;
  const [x, y] = [box.x + along(origin[0], box.width), box.y + along(origin[1], box.height)];
  const matrix = parseTransform(list, { box, em: DEFAULT_FONT_SIZE });
  return formatMatrix(compose(translation(x, y), matrix, translation(-x, -y)));
}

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

/** `name` is what the element is written as. */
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
  const transform = transformOf(element, declared);
  if (transform) kept.transform = transform;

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
