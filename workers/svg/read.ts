/** An SVG document as a drawing. */
import { readBytes } from "../../model/documents/contents.js";
import type { SvgDocument } from "../../model/documents/pictures.js";
import type { Drawing } from "../../model/drawing.js";
import type { Diagnostic } from "../../model/problem.js";
import { excerpt, nameCharacter } from "../../model/problem.js";
import type { WorkerSettings } from "../../model/settings.js";
import { Findings } from "./faults.js";
import { loadSvg, unpack } from "./load/index.js";
import { computedStyle } from "./tree/computed.js";
import type { Element } from "./tree/dom.js";
import { elementsOf, isTag, serialise, SVG_NAMESPACE, textOf, XLINK_NAMESPACE } from "./tree/dom.js";

const MAX_ALT_LENGTH = 300;
const TEXT_DEFAULTS = [
  "font-family",
  "font-size",
  "font-weight",
  "font-style",
  "letter-spacing",
  "direction",
];

function describe(root: Element, texts: Element[]): string {
  const tidy = (parts: string[]): string[] =>
    parts.map((part) => part.replace(/\s+/g, " ").trim()).filter(Boolean);
  const own = ["title", "desc"].flatMap((name) => root.children.filter((c) => isTag(c) && c.name === name));
  const lines = (text: Element): string =>
    text.children.map((c) => (isTag(c) && "y" in c.attribs ? ` ${textOf(c)}` : textOf(c))).join("");
  const alt =
    tidy(own.map(textOf)).join(": ") ||
    tidy([root.attribs["aria-label"] ?? ""])[0] ||
    tidy(texts.map(lines)).join(" ");
  return excerpt(alt, MAX_ALT_LENGTH) || "SVG figure";
}

export async function readSvg(
  document: SvgDocument,
  settings: WorkerSettings,
): Promise<{ drawing: Drawing; warnings: Diagnostic[] }> {
  const findings = new Findings();
  const budget = { pixels: settings.limits.pixels, bytes: settings.limits.requestBytes };
  const source = document.encoding === "base64" ? unpack(readBytes(document, ""), budget) : document.contents;
  const { root, canvas } = await loadSvg(source, { settings, findings, budget, path: [] });

  const texts = elementsOf(root).filter(({ name }) => name === "text");
  // Spelled out, since renderers have other defaults than browsers and a page has its own.
  // Lengths in em need the font size even where there is no text.
  const style = computedStyle(root);
  for (const name of texts.length > 0 ? TEXT_DEFAULTS : ["font-size"]) root.attribs[name] = style[name]!;
  root.attribs = { xmlns: SVG_NAMESPACE, "xmlns:xlink": XLINK_NAMESPACE, ...root.attribs };
  const [markup, alt] = [serialise(root), describe(root, texts)];
  if (texts.length > 0) {
    const { missingCharacters } = await import("./fonts/choice.js");
    const shown = texts.map(textOf).join("");
    for (const character of missingCharacters(shown, settings))
      findings.add("glyph", undefined, nameCharacter(character));
  }
  const { width, height, units } = canvas;
  return {
    drawing: { width, height, depth: 0, units, alt, items: [{ kind: "svg", markup, width, height }] },
    warnings: findings.warnings(),
  };
}
