/** Checks embedded images by their bytes, whatever type they claim, and leaves only PNG and JPEG. */
import { unescapeBuffer } from "node:querystring";
import { fromBase64, head, toBase64 } from "../../../model/bytes.js";
import type { Size } from "../../../model/geometry.js";
import { svgTooLarge } from "../faults.js";
import { formatNumber } from "../geometry/lengths.js";
import { lengthOf } from "../geometry/viewports.js";
import type { Element } from "../tree/dom.js";
import { HREF } from "../tree/dom.js";

declare module "node:querystring" {
  function unescapeBuffer(text: string): Buffer;
}

const RASTER = /^(\x89PNG|\xff\xd8\xff|GIF8|RIFF[^]{4}WEBP|[^]{4}ftypavif)/;

/** The bytes of a data: URL. */
export function dataOf(url: string): Uint8Array | undefined {
  const comma = url.indexOf(",");
  const bytes = unescapeBuffer(Buffer.from(url.slice(comma + 1)).toString("latin1"));
  return /;\s*base64\s*$/i.test(url.slice(0, comma)) ? fromBase64(bytes.toString("latin1")) : bytes;
}

export function isRaster(bytes: Uint8Array): boolean {
  return RASTER.test(head(bytes, 16));
}

/** Gives an image the width or height that it leaves to its contents. */
export function completeSize(image: Element, natural: Size): void {
  const { name, attribs } = image;
  if (name !== "image") return;
  const absent = (key: keyof Size): boolean => (attribs[key] ?? "auto") === "auto";
  const [width, height] = [lengthOf(image, "width"), lengthOf(image, "height")];
  const scale = width !== undefined ? width / natural.width : (height ?? natural.height) / natural.height;
  for (const key of ["width", "height"] as const)
    if (absent(key)) attribs[key] = formatNumber(scale * natural[key]);
}

/** Rewrites a raster image's href, and charges its pixels to the budget. False if it cannot be read. */
export async function embedRaster(
  image: Element,
  bytes: Uint8Array,
  budget: { pixels: number },
): Promise<boolean> {
  const { default: sharp } = await import("sharp");
  const picture = sharp(bytes, { limitInputPixels: false, failOn: "error" });
  const found = await picture.metadata().catch(() => undefined);
  if (!found) return false;
  const { format, width, height, orientation = 1, space } = found;
  budget.pixels -= width * height;
  if (budget.pixels < 0)
    throw svgTooLarge(
      `The SVG's embedded images, one of ${width} x ${height} pixels, are past the pixel limit.`,
      "Embed them at a lower resolution.",
    );
  const type = format === "jpeg" ? "jpeg" : "png";
  const portable = format === type && orientation === 1 && space !== "cmyk";
  const data = await (
    portable
      ? picture
          .resize(1, 1)
          .raw()
          .toBuffer()
          .then(() => bytes)
      : picture
          .rotate()
          .toFormat(type, type === "jpeg" ? { quality: 95 } : {})
          .toBuffer()
  ).catch(() => undefined);
  if (!data) return false;
  image.attribs[HREF] = `data:image/${type};base64,${toBase64(data)}`;
  completeSize(image, found.autoOrient);
  return true;
}
