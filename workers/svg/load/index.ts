/** The steps from an SVG's text to a sanitised tree, for a file and for each SVG image inside it. */
import { gunzipSync } from "node:zlib";
import { startsWith } from "../../../model/bytes.js";
import { decodeFile } from "../../../model/documents/contents.js";
import { PT_PER_PX } from "../../../model/geometry.js";
import { Problem } from "../../../model/problem.js";
import type { WorkerSettings } from "../../../model/settings.js";
import { cascade } from "../css/cascade.js";
import { readSheets } from "../css/stylesheets.js";
import { usesOwnBox } from "../css/transform.js";
import type { Findings } from "../faults.js";
import { invalidSvg, svgTooLarge } from "../faults.js";
import { boxAttributes, placeOf } from "../geometry/viewports.js";
import type { Element } from "../tree/dom.js";
import { elementsOf, HREF, setChildren } from "../tree/dom.js";
import { parseSvg } from "../tree/parse.js";
import { prefixIds } from "../tree/references.js";
import { INHERITED } from "../tree/vocabulary.js";
import type { Canvas } from "./canvas.js";
import { fixCanvas } from "./canvas.js";
import { expandDoctype } from "./doctype.js";
import { completeSize, dataOf, embedRaster, isRaster } from "./images.js";
import { checkExpansion, repairLinks } from "./links.js";
import { sanitise } from "./sanitise.js";
import { keepWebFonts } from "./web-fonts.js";

export interface Loading {
  settings: WorkerSettings;
  findings: Findings;
  /** What is left for the file and its images together. */
  budget: { pixels: number; bytes: number };
  /** Tells apart the ids of SVG images: one number for each level of nesting. */
  path: number[];
}

/** The text of an SVG file, gzipped or not. */
export function unpack(bytes: Uint8Array, budget: { bytes: number }): string {
  if (!startsWith(bytes, 0x1f, 0x8b)) return decodeFile(bytes);
  try {
    const unpacked = gunzipSync(bytes, { maxOutputLength: Math.max(1, budget.bytes) });
    budget.bytes -= unpacked.length;
    return decodeFile(unpacked);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE")
      throw svgTooLarge("The SVG unpacks to more than a request may hold.", "Rasterise its densest part.");
    throw invalidSvg("The SVG's gzip data is damaged.", "Send the whole file again, or unpack it first.");
  }
}

/** Puts an SVG image's own elements in its place, so that its text and vectors reach every format. */
async function inlineImage(image: Element, bytes: Uint8Array, loading: Loading): Promise<boolean> {
  const { nesting } = loading.settings.limits;
  if (loading.path.length > nesting)
    throw svgTooLarge(`The SVG's images nest more than ${nesting} deep.`, "Flatten them into one file.");
  const loaded = await loadSvg(unpack(bytes, loading.budget), loading).catch((error: unknown) => {
    if (!(error instanceof Problem) || error.code !== "invalid_document") throw error;
  });
  if (!loaded) return false;
  const { root, canvas } = loaded;
  const natural = { width: canvas.width / PT_PER_PX, height: canvas.height / PT_PER_PX };
  completeSize(image, natural);
  const place = placeOf(image);
  const { x: _x, y: _y, width: _w, height: _h, preserveAspectRatio, [HREF]: _href, ...rest } = image.attribs;
  prefixIds(root, `image${loading.path.join("-")}-`);
  Object.assign(root.attribs, boxAttributes(place), preserveAspectRatio && { preserveAspectRatio });

  // An image inherits nothing but its visibility.
  const { visibility: _visibility, ...initial } = INHERITED;
  Object.assign(image, { name: "g", attribs: { ...rest, ...initial } });
  setChildren(image, [root]);
  return true;
}

async function embedImages(root: Element, loading: Loading): Promise<void> {
  const images = elementsOf(root).filter(({ attribs }) => /^data:/i.test(attribs[HREF] ?? ""));
  for (const [index, image] of images.entries()) {
    const bytes = dataOf(image.attribs[HREF]!) ?? new Uint8Array();
    const kept = isRaster(bytes)
      ? await embedRaster(image, bytes, loading.budget)
      : image.name === "image" &&
        (await inlineImage(image, bytes, { ...loading, path: [...loading.path, index] }));
    if (kept) continue;
    delete image.attribs[HREF];
    loading.findings.add("image", image);
  }
}

export async function loadSvg(source: string, loading: Loading): Promise<{ root: Element; canvas: Canvas }> {
  const { settings, findings } = loading;
  const { text, external } = expandDoctype(source, loading.budget.bytes);
  loading.budget.bytes -= Math.max(0, text.length - source.length);
  for (const entity of external) findings.add("outside", undefined, entity);
  if (text.includes("<?xml-stylesheet")) findings.add("outside", undefined, "xml-stylesheet");

  const given = parseSvg(text);
  // Lines are reported in the outermost file alone.
  if (loading.path.length > 0) for (const element of elementsOf(given)) element.startIndex = null;
  else findings.source = text;
  const { rules, fontFaces } = readSheets(given, findings);
  const styles = cascade(given, rules, findings);
  // Fonts are slow to load, and few files need them this early.
  const ofText = [...styles.values()].some(usesOwnBox)
    ? (await import("../text/lines.js")).textBounds(settings)
    : undefined;
  const root = sanitise(given, styles, { findings, ofText });
  keepWebFonts(root, fontFaces, findings);
  await embedImages(root, loading);
  repairLinks(root);
  checkExpansion(root);
  const canvas = await fixCanvas(root, styles.get(given)!, async () =>
    (await import("../draw/outline.js")).measureInk(root, settings),
  );
  return { root, canvas };
}
