import type { Metadata } from "sharp";
import { readBytes } from "../../../model/documents/contents.js";
import type { ImageDocument } from "../../../model/documents/pictures.js";
import type { Compiled, Image } from "../../../model/drawing.js";
import { group } from "../../../model/drawing.js";
import type { Matrix } from "../../../model/geometry.js";
import { scaling } from "../../../model/geometry.js";
import { imageFormatOf } from "../../../model/media.js";
import { Problem, warning } from "../../../model/problem.js";
import { MARKERS, withoutSegments } from "../../jpeg.js";
import { sharp } from "../../sharp.js";
import type { TaskContext } from "../../tasks/context.js";
import { storedDpi } from "./resolution.js";

const DEFAULT_DPI = 96;

/** By EXIF orientation: what sets the stored pixels upright in a box of this size. */
const ORIENTATIONS: Record<number, (width: number, height: number) => Matrix> = {
  2: (w) => [-1, 0, 0, 1, w, 0],
  3: (w, h) => [-1, 0, 0, -1, w, h],
  4: (_, h) => [1, 0, 0, -1, 0, h],
  5: () => [0, 1, 1, 0, 0, 0],
  6: (w) => [0, 1, -1, 0, w, 0],
  7: (w, h) => [0, -1, -1, 0, w, h],
  8: (_, h) => [0, -1, 1, 0, 0, h],
};

function unreadable(detail: string): Problem {
  return new Problem("invalid_document", detail, {
    pointer: "/contents",
    hint: "Send a whole PNG, JPEG or WebP file, as base64 or as a raw body.",
  });
}

/** sRGB pixels that every format shows alike. A plain JPEG keeps its bytes, since recoding would cost quality. */
async function plainPixels(
  file: Buffer,
  { format, space, icc }: Metadata,
): Promise<Pick<Image, "format" | "data">> {
  const image = sharp(file, { limitInputPixels: false, failOn: "truncated" });
  if (format !== "jpeg") return { format: "png", data: await image.png().toBuffer() };
  if ((space === "srgb" || space === "b-w") && (!icc || icc.includes("sRGB"))) {
    // Decoding it is the only way to learn that it is whole.
    await image.resize(8, 8, { fit: "fill" }).raw().toBuffer();
    // Some viewers act on this metadata, and others ignore it.
    return { format, data: withoutSegments(file, [MARKERS.exif, MARKERS.photoshop]) };
  }
  return { format, data: await image.jpeg({ quality: 97, chromaSubsampling: "4:4:4" }).toBuffer() };
}

export async function compileImage(document: ImageDocument, { settings }: TaskContext): Promise<Compiled> {
  const file = Buffer.from(readBytes(document, ""));
  const format = imageFormatOf(file);
  if (!format) throw unreadable("The file is not a PNG, JPEG or WebP image.");
  const damaged = (error: Error): never => {
    throw unreadable(`The ${format.toUpperCase()} file is damaged: ${error.message.split("\n")[0]}`);
  };
  const metadata = await sharp(file, { limitInputPixels: false }).metadata().catch(damaged);
  const { orientation = 1, pages = 1 } = metadata;
  if (metadata.width * metadata.height > settings.limits.pixels) {
    const detail = `The image has ${metadata.width} x ${metadata.height} pixels; the limit is ${settings.limits.pixels / 1e6} megapixels.`;
    throw new Problem("too_large", detail, {
      pointer: "/contents",
      hint: "Scale it down, or raise FIGTEX_MAX_PIXELS.",
    });
  }
  const fallback = document.dpi ?? DEFAULT_DPI;
  const [xDpi, yDpi] = (!document.dpi && storedDpi(file, format, metadata.exif)) || [fallback, fallback];
  const stored = { width: (metadata.width * 72) / xDpi, height: (metadata.height * 72) / yDpi };
  const turned = orientation >= 5;
  const [width, height] = turned ? [stored.height, stored.width] : [stored.width, stored.height];
  const image: Image = { kind: "image", ...(await plainPixels(file, metadata).catch(damaged)), ...stored };
  const transform = ORIENTATIONS[orientation]?.(width, height);
  // Rounded down, so that a raster at the file's own resolution has the file's own pixels.
  const side = (length: number): number => Math.max(0.001, Math.floor(length * 1000 + 1e-6) / 1000);
  const drawing = {
    width: side(width),
    height: side(height),
    depth: 0,
    items: [transform ? group([image], { transform }) : image],
    alt: "Image",
    units: turned ? scaling(72 / yDpi, 72 / xDpi) : scaling(72 / xDpi, 72 / yDpi),
  };
  const warnings = pages > 1 ? [warning(`The image has ${pages} frames; the first is used.`)] : [];
  return {
    pages: [drawing],
    warnings,
    log: `${format} ${metadata.width} x ${metadata.height}, ${xDpi} dpi\n`,
  };
}
