/** Markers: Makie's named shapes, an SVG path, or any document. */
import { Type } from "@sinclair/typebox";
import svgpath from "svgpath";
import { invalid } from "../schema/conform.js";
import type { Nested, Normal } from "../schema/fields.js";
import { AnyDocument, oneOf, oneOrEach } from "../schema/fields.js";
import { didYouMean } from "../schema/suggest.js";

export const SHAPE_NAMES = [
  "circle",
  "rect",
  "diamond",
  "utriangle",
  "dtriangle",
  "ltriangle",
  "rtriangle",
  "cross",
  "+",
  "xcross",
  "x",
  "pentagon",
  "hexagon",
  "octagon",
  "star4",
  "star5",
  "star6",
  "star8",
  "vline",
  "hline",
] as const;
export type ShapeName = (typeof SHAPE_NAMES)[number];

const PathData = Type.String({
  pattern: "^\\s*[Mm]\\s*[-+.\\d][.\\deE]*[\\s,-][-+.,\\d\\seEMmLlHhVvCcSsQqTtAaZz]*$",
  maxLength: 100_000,
  title: "SVG path data",
});

export const Markers = oneOrEach(Type.Union([oneOf(SHAPE_NAMES), PathData, AnyDocument]));

/** A string is a shape's name or path data. */
export type Marker = string | Nested;

const NAME_LIKE = /^:?[a-z]{4,}\d?$/;

/** Whether a label reads as an attempt at a shape's name. One letter is a marker in its own right. */
export function isMeantAsShape(text: string): boolean {
  const name = text.replace(/^:/, "").toLowerCase();
  return NAME_LIKE.test(text) || (text.length > 1 && SHAPE_NAMES.some((shape) => shape === name));
}

function checkMarker(marker: Marker, pointer: string): void {
  if (typeof marker === "string") {
    const fault = /^\s*m/i.test(marker) && (svgpath(marker) as { err?: string }).err;
    if (fault) throw invalid(pointer, `is not SVG path data: ${fault.replace("SvgPath: ", "")}.`);
    return;
  }
  const word = "escape" in marker && marker.escape && "contents" in marker ? String(marker.contents) : "";
  if (!NAME_LIKE.test(word)) return;
  const hint = `The shapes are ${SHAPE_NAMES.join(", ")}. For a word as the marker, write it in braces.`;
  throw invalid(pointer, `names no marker.${didYouMean(word, SHAPE_NAMES)}`, hint);
}

export function checkMarkers(markers: Normal<typeof Markers>, pointer: string): void {
  if (Array.isArray(markers)) markers.forEach((marker, index) => checkMarker(marker, `${pointer}/${index}`));
  else checkMarker(markers, pointer);
}
