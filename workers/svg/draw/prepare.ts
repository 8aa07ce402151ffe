/** Makes a sanitised tree plain enough that resvg and Typst draw it as a browser does. */
import { meanScale, PT_PER_PX } from "../../../model/geometry.js";
import type { Size } from "../../../model/geometry.js";
import type { FontSettings } from "../fonts/installed.js";
import { formatNumber, parseLengths } from "../geometry/lengths.js";
import { perimeterOf } from "../geometry/perimeter.js";
import {
  boxAttributes,
  fitViewBox,
  lengthBase,
  matrixToRoot,
  parseViewBox,
  placeOf,
} from "../geometry/viewports.js";
import { computedStyle } from "../tree/computed.js";
import type { Element } from "../tree/dom.js";
import {
  createElement,
  elementsOf,
  serialise,
  setChildren,
  SVG_NAMESPACE,
  targetId,
  XLINK_NAMESPACE,
} from "../tree/dom.js";
import { expandMarkers, expandTextUses } from "./copies.js";

export interface Prepared {
  /** A standalone SVG, one user unit of which is one unit of the root's `width` and `height`. */
  markup: string;
  /** The files of the fonts that its text names. */
  fontFiles: string[];
}

function scaledLengths(element: Element, name: string, list: string | undefined, scale: number): string {
  return parseLengths(list, lengthBase(element, name))
    .map((length) => formatNumber(length * scale))
    .join(" ");
}

/** Turns strokes that ignore scaling into ordinary ones of the same width. */
function fixStrokeWidths(root: Element, size: Size): void {
  const [zoom] = fitViewBox(parseViewBox(root.attribs.viewBox)!, size, root.attribs.preserveAspectRatio);
  for (const element of elementsOf(root)) {
    if (element.attribs["vector-effect"] !== "non-scaling-stroke" || element.name === "g") continue;
    const scale = (zoom / PT_PER_PX) * meanScale(matrixToRoot(element)) || 1;
    const style = computedStyle(element);
    for (const name of ["stroke-width", "stroke-dasharray", "stroke-dashoffset"])
      if (style[name] !== "none")
        element.attribs[name] = scaledLengths(element, name, style[name], 1 / scale);
  }
}

/** Writes dashes that count in a shape's `pathLength` as user units, since the renderers ignore it. */
function fixDashes(root: Element): void {
  for (const element of elementsOf(root)) {
    const { attribs } = element;
    if (!(Number(attribs.pathLength) > 0)) continue;
    const scale = perimeterOf(element) / Number(attribs.pathLength);
    const style = computedStyle(element);
    for (const name of ["stroke-dasharray", "stroke-dashoffset"])
      if (style[name] !== "none") attribs[name] = scaledLengths(element, name, style[name], scale);
    delete attribs.pathLength;
  }
}

/** Moves an inner viewport's effects to a group, and gives its place in numbers: the renderers misread both. */
function settleViewport(svg: Element): void {
  const { id, opacity, transform, mask, filter, style, "clip-path": clip, ...rest } = svg.attribs;
  const effects = Object.entries({ id, opacity, transform, mask, filter, style, "clip-path": clip });
  const inner = createElement("svg", { ...rest, ...boxAttributes(placeOf(svg)) }, svg.children);
  Object.assign(svg, { name: "g", attribs: Object.fromEntries(effects.filter(([, value]) => value)) });
  setChildren(svg, [inner]);
}

async function settleText(root: Element, settings: FontSettings): Promise<string[]> {
  if (!elementsOf(root).some(({ name }) => name === "text")) return [];
  const [{ splitRuns }, { placeRuns }] = await Promise.all([
    import("../text/runs.js"),
    import("../text/chunks.js"),
  ]);
  expandTextUses(root);
  const files = new Set<string>();
  for (const text of elementsOf(root).filter(({ name }) => name === "text")) {
    const runs = splitRuns(text, settings);
    placeRuns(text, runs);
    for (const { face } of runs) files.add(face.file);
  }
  return [...files];
}

/** Changes `root`, an inner `svg` element with a plain width and height. */
export async function prepare(root: Element, settings: FontSettings): Promise<Prepared> {
  const { width = "", height = "" } = root.attribs;
  expandMarkers(root);
  // The attribute says the same in the one keyword that both renderers know.
  for (const { attribs } of elementsOf(root))
    if (attribs.style) attribs.style = attribs.style.replace(/image-rendering:pixelated;?/, "");
  fixDashes(root);
  fixStrokeWidths(root, { width: Number(width), height: Number(height) });
  const fontFiles = await settleText(root, settings);
  // A viewport that a `use` brings in takes its size from there.
  const used = new Set(elementsOf(root).map(targetId));
  for (const element of elementsOf(root))
    if (element.name === "svg" && !(element.attribs.id && used.has(element.attribs.id)))
      settleViewport(element);
  // The outer element clips nothing that the inner one does not.
  const outer = { xmlns: SVG_NAMESPACE, "xmlns:xlink": XLINK_NAMESPACE, width, height };
  return { markup: serialise(createElement("svg", outer, [root])), fontFiles };
}
