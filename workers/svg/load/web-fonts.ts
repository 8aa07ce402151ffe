/** Keeps the fonts that an SVG embeds, under names that no page or other figure uses. */
import { head, toBase64 } from "../../../model/bytes.js";
import { sha256 } from "../../../model/hash.js";
import { excerpt } from "../../../model/problem.js";
import type { Declaration } from "../css/stylesheets.js";
import { familiesOf, formatFamilies, parseValue } from "../css/values.js";
import type { Findings } from "../faults.js";
import type { Element } from "../tree/dom.js";
import { createElement, elementsOf, setChildren, Text } from "../tree/dom.js";
import { dataOf } from "./images.js";

const FONT_FILE = /^(wOF[F2]|OTTO|true|\0\x01\0\0)/;
const DESCRIPTOR = /^(font-(weight|style|stretch)|unicode-range)$/;

export function keepWebFonts(root: Element, faces: Declaration[][], findings: Findings): void {
  const byFamily = new Map<string, string[]>();
  for (const face of faces) {
    const value = (name: string): string => face.findLast(({ property }) => property === name)?.value ?? "";
    const [family] = familiesOf(value("font-family"));
    const urls = parseValue(value("src")).flatMap((node) => (node.type === "Url" ? node.value : []));
    const embedded = urls.filter((url) => url.startsWith("data:"));
    if (embedded.length < urls.length) findings.add("outside", undefined, "@font-face");
    const bytes = embedded.map(dataOf).find((data) => data && FONT_FILE.test(head(data, 4)));
    if (!family || !bytes) continue;
    const descriptors = face
      .filter((each) => DESCRIPTOR.test(each.property) && /^[\w\s,+?%.-]+$/.test(each.value))
      .map((each) => `${each.property}:${each.value};`);
    const body = `${descriptors.join("")}src:url(data:font/sfnt;base64,${toBase64(bytes)})`;
    byFamily.set(family.toLowerCase(), [...(byFamily.get(family.toLowerCase()) ?? []), body]);
  }
  if (byFamily.size === 0) return;

  const aliases = new Map(
    [...byFamily].map(([family, bodies]) => [family, `f${sha256(bodies.join()).slice(0, 16)}`]),
  );
  const used = new Set<string>();
  for (const { attribs } of elementsOf(root)) {
    if (!attribs["font-family"]) continue;
    const names = familiesOf(attribs["font-family"]).flatMap((name) => {
      const alias = aliases.get(name.toLowerCase());
      if (!alias) return name;
      used.add(name.toLowerCase());
      findings.add("webFont", undefined, excerpt(name));
      return [alias, name];
    });
    attribs["font-family"] = formatFamilies(names);
  }
  const css = [...used].flatMap((family) =>
    byFamily.get(family)!.map((body) => `@font-face{font-family:${aliases.get(family)};${body}}`),
  );
  if (css.length > 0)
    setChildren(root, [...root.children, createElement("style", {}, [new Text(css.join(""))])]);
}
