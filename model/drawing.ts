/**
 * The drawing: the one value between engines and exporters. Lengths are pt from the top left, y down.
 * Drawings are plain data. Parts may be shared by reference, and exporters define a shared glyph,
 * image, PDF or symbol once. They are stored, so a change here must keep older drawings readable.
 */
import type { Box, Matrix, Size } from "./geometry.js";
import { compose, round, roundUp, scaling, translation } from "./geometry.js";
import type { Diagnostic } from "./problem.js";

/** `#rrggbb` or `#rrggbbaa`. */
export type Color = string;

/** The default ink: black, unless an enclosing group or the request recolours it. */
export const INK = "ink";
export const BLACK: Color = "#000000";

/** How the fragment wrappers spell black that was asked for by name, which is not the default ink. */
const ASKED_BLACK: Color = "#010101";

/** The paint of a colour that an engine set a fragment in. */
export function inkOrColor(color: Color): Paint {
  return color === BLACK ? INK : color === ASKED_BLACK ? BLACK : color;
}

/** A colour, or INK. */
export type Paint = Color;

export interface Stroke {
  paint: Paint;
  width: number;
  cap?: "butt" | "round" | "square";
  join?: "miter" | "round" | "bevel";
  /** Defaults to 4, as in SVG. */
  miterLimit?: number;
  dash?: number[];
}

export interface Path {
  kind: "path";
  /** SVG path data. */
  d: string;
  fill?: Paint;
  evenOdd?: boolean;
  stroke?: Stroke;
}

/** An outline in units of 1/1000 em from the glyph's origin, y up, as fonts have them. */
export interface Glyph {
  /** The font's PostScript name. */
  font: string;
  /** SVG path data. */
  d: string;
  advance: number;
  /** What a reader gets who selects the glyph. */
  text: string;
}

export interface Text {
  kind: "text";
  size: number;
  fill: Paint;
  glyphs: Glyph[];
  /** Each glyph's origin: x, y, x, y and so on. */
  at: number[];
}

/** Pixels, upright and stretched over the box from the origin to (width, height). */
export interface Image {
  kind: "image";
  format: "png" | "jpeg";
  data: Uint8Array;
  width: number;
  height: number;
  /** Enlarge with hard edges, as for a heatmap's cells. */
  pixelated?: boolean;
}

/** Part of a PDF page, clipped to `box` and with the box's corner at the origin. Its black is INK. */
export interface Pdf {
  kind: "pdf";
  data: Uint8Array;
  page: number;
  /** On the page as displayed: after CropBox and /Rotate. */
  box: Box;
}

/** A sanitised SVG, clipped to the box from the origin to (width, height). Its black is INK. */
export interface Svg {
  kind: "svg";
  markup: string;
  width: number;
  height: number;
}

export interface Group {
  kind: "group";
  items: Item[];
  transform?: Matrix;
  /** SVG path data, in the items' coordinates. */
  clip?: string;
  /** Applies to the group as a whole. */
  opacity?: number;
  /** What INK stands for inside. */
  ink?: Color;
}

/** One symbol at many points. Each copy is scaled and turned about the symbol's origin. */
export interface Stamps {
  kind: "stamps";
  symbol: Item[];
  /** Covers the symbol's ink. */
  bounds: Box;
  x: Float64Array;
  y: Float64Array;
  scale?: Float64Array;
  /** Radians, counter-clockwise. */
  rotation?: Float64Array;
  /** What INK stands for in each copy, as 0xRRGGBBAA. */
  ink?: Uint32Array;
}

export type Item = Path | Text | Image | Pdf | Svg | Group | Stamps;

export interface Drawing {
  width: number;
  height: number;
  /** From the bottom edge up to the baseline; 0 where there is none. */
  depth: number;
  items: Item[];
  /** The text alternative. */
  alt: string;
  /** The size that its text was asked for at, where it has one. */
  fontsize?: number;
  /** From `image` units (SVG viewBox units, pixels) to pt; absent where they are pt. */
  units?: Matrix;
}

/** What an engine makes of a document. */
export interface Compiled {
  pages: Drawing[];
  /** The page that the document stands for; 0 if absent. */
  page?: number;
  warnings: Diagnostic[];
  log: string;
  /** Further fields for the handle, such as `placements`. */
  extras?: Record<string, unknown>;
}

export function group(items: Item[], options: Omit<Group, "kind" | "items"> = {}): Group {
  return { kind: "group", items, ...options };
}

/** The page that a compiled document stands for. */
export function mainPage(compiled: Compiled): Drawing {
  return compiled.pages[compiled.page ?? 0]!;
}

/** The smallest side of a canvas: an empty label still has to be a valid picture. */
export const MIN_SIDE = 0.01;

/**
 * Makes a drawing of the part `canvas` of items, enlarged by `scale`. `baseline` is a y among the
 * items. The size is rounded once, here, so that handles and pictures agree on it exactly.
 */
export function frame(
  items: Item[],
  canvas: Box,
  { alt, baseline, scale = 1 }: { alt: string; baseline?: number | undefined; scale?: number },
): Drawing {
  const inPlace = canvas.x === 0 && canvas.y === 0 && scale === 1;
  const transform = compose(scaling(scale), translation(-canvas.x, -canvas.y));
  return {
    width: Math.max(MIN_SIDE, round(canvas.width * scale)),
    // A baseline on the bottom edge must not fall off it: PDF readers pass over text that starts outside the page.
    height: Math.max(MIN_SIDE, roundUp(canvas.height * scale)),
    depth: baseline === undefined ? 0 : round((canvas.y + canvas.height - baseline) * scale),
    items: inPlace ? items : [group(items, { transform })],
    alt,
  };
}

export function canvasOf({ width, height }: Size): Box {
  return { x: 0, y: 0, width, height };
}

/** From the units of one glyph of a text to pt. */
export function glyphMatrix({ at, size }: Text, index: number): Matrix {
  return [size / 1000, 0, 0, -size / 1000, at[2 * index]!, at[2 * index + 1]!];
}

/** The transform of one copy of a symbol. */
export function stampMatrix({ x, y, scale, rotation }: Stamps, index: number): Matrix {
  const size = scale?.[index] ?? 1;
  const angle = rotation?.[index] ?? 0;
  const [cos, sin] = angle === 0 ? [size, 0] : [size * Math.cos(angle), size * Math.sin(angle)];
  return [cos, -sin, sin, cos, x[index]!, y[index]!];
}
