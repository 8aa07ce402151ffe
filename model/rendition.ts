/** A rendition is a document in one format, with one set of options. */
import { Type } from "@sinclair/typebox";
import type { Color } from "./drawing.js";
import { BLACK } from "./drawing.js";
import type { Size } from "./geometry.js";
import type { Handle } from "./handle.js";
import { Problem } from "./problem.js";
import { conform, invalid } from "./schema/conform.js";
import { CssColor, fields, NonNegative, oneOf, optional, Positive, withDefault } from "./schema/fields.js";

export const MEDIA_TYPES = {
  svg: "image/svg+xml",
  pdf: "application/pdf",
  png: "image/png",
  webp: "image/webp",
  jpg: "image/jpeg",
} as const;

export type Format = keyof typeof MEDIA_TYPES;

const Pixels = Type.Integer({ minimum: 1 });

export const RENDITION_OPTIONS = {
  page: optional(Type.Integer({ minimum: 0 }), "The page, from 0. By default the document's own."),
  scale: withDefault(Positive, 1, "Enlarges the picture, margin included."),
  color: optional(CssColor, "Replaces the default black ink."),
  background: optional(CssColor, "Transparent by default; white for jpg."),
  margin: withDefault(
    Type.Union([NonNegative, Type.Tuple([NonNegative, NonNegative, NonNegative, NonNegative])]),
    0,
    "In pt: one number, or left, top, right, bottom.",
  ),
  density: optional(Positive, "Rasters: pixels per pt. 2 by default."),
  dpi: optional(Positive, "Rasters: pixels per inch."),
  width: optional(Pixels, "Rasters: the width in pixels."),
  height: optional(Pixels, "Rasters: the height in pixels."),
};

export const RenditionSchema = fields({
  format: oneOf(["svg", "pdf", "png", "webp", "jpg", "jpeg"]),
  ...RENDITION_OPTIONS,
});

export type Resolution = { density: number } | { width: number } | { height: number };

export interface Rendition {
  format: Format;
  page?: number;
  scale: number;
  color: Color;
  background?: Color;
  margin: [left: number, top: number, right: number, bottom: number];
  /** Rasters only. */
  resolution?: Resolution;
}

export function normaliseRendition(input: unknown, pointer = ""): Rendition {
  const given = conform(RenditionSchema, input, { pointer });
  const { page, scale, color = BLACK, background, margin, density, dpi, width, height } = given;
  const format = given.format === "jpeg" ? "jpg" : given.format;
  const sizes = (["density", "dpi", "width", "height"] as const).filter((name) => given[name] !== undefined);
  if (sizes.length > 1) {
    throw invalid(
      `${pointer}/${sizes[1]}`,
      `cannot go with "${sizes[0]}": give one of density, dpi, width and height.`,
    );
  }
  const resolution = width ? { width } : height ? { height } : { density: density ?? (dpi ? dpi / 72 : 2) };
  return {
    format,
    scale,
    color,
    margin: typeof margin === "number" ? [margin, margin, margin, margin] : margin,
    ...(page !== undefined && { page }),
    ...(background !== undefined && !/^#.{6}00$/.test(background) && { background }),
    ...(format !== "svg" && format !== "pdf" && { resolution }),
  };
}

/** The picture's size in pt, with its margin and scale. */
export function outputSize({ width, height }: Size, { margin, scale }: Rendition): Size {
  return { width: (width + margin[0] + margin[2]) * scale, height: (height + margin[1] + margin[3]) * scale };
}

/** The longest side that each encoder can write. */
const LONGEST_SIDE: Partial<Record<Format, number>> = { png: 1_000_000, webp: 16_383, jpg: 65_500 };

/** Past this, the single-precision numbers of viewers no longer resolve a tenth of a point. */
export const LONGEST_VECTOR_SIDE = 1_000_000;

/** The pixels and density of a raster of a picture of `size` pt. Refuses one past the limits. */
export function rasterSize(size: Size, rendition: Rendition, maxPixels: number): Size & { density: number } {
  const { format, resolution = { density: 2 } } = rendition;
  const density =
    "density" in resolution
      ? resolution.density
      : "width" in resolution
        ? resolution.width / size.width
        : resolution.height / size.height;
  // A product that is whole but for rounding must not gain a pixel.
  const pixels = (length: number): number => Math.max(1, Math.ceil(length * density - 1e-7));
  const [width, height] = [pixels(size.width), pixels(size.height)];
  const hint = "Ask for a lower density or scale, or for SVG or PDF.";
  const detail = `The raster would be ${width} x ${height} pixels`;
  if (!(width * height <= maxPixels)) {
    throw new Problem("too_large", `${detail}; the limit is ${maxPixels / 1e6} megapixels.`, { hint });
  }
  const longest = LONGEST_SIDE[format] ?? Infinity;
  if (Math.max(width, height) > longest) {
    throw new Problem("too_large", `${detail}; a side of a ${format} is at most ${longest}.`, { hint });
  }
  return { width, height, density };
}

export function checkPage(page: number, pages: number): void {
  if (page < pages) return;
  const has = pages === 1 ? "1 page" : `${pages} pages`;
  throw new Problem("page_out_of_range", `Page ${page} is past the end: the document has ${has}.`, {
    pointer: "/page",
    hint: `Pages count from 0, so the last is ${pages - 1}.`,
  });
}

/** The size of the page that a rendition shows. */
export function pageSize(handle: Handle, { page }: Rendition): Size {
  if (page === undefined) return handle;
  checkPage(page, handle.pages);
  return handle.page_sizes?.[page] ?? handle;
}

/** Refuses, from the handle alone, a rendition that cannot be made. */
export function checkRendition(handle: Handle, rendition: Rendition, maxPixels: number): void {
  const size = outputSize(pageSize(handle, rendition), rendition);
  if (rendition.resolution) rasterSize(size, rendition, maxPixels);
  else if (!(Math.max(size.width, size.height) <= LONGEST_VECTOR_SIDE)) {
    throw new Problem("too_large", `A side of the picture would be more than ${LONGEST_VECTOR_SIDE} pt.`, {
      hint: "Ask for a lower scale or margin.",
    });
  }
}
