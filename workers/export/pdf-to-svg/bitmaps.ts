/** Pixels as `<image>` definitions, one unit to a pixel. */
import type { Defs } from "./defs.js";
import type { Attributes } from "./markup.js";
import { element } from "./markup.js";
import type { Bitmap } from "./read/bitmap.js";
import { RGB, RGBA } from "./read/bitmap.js";

/** Browsers want `pixelated`. resvg would let it override the attribute, but skips a name in capitals. */
export const HARD_EDGES: Attributes = {
  "image-rendering": "optimizeSpeed",
  style: "IMAGE-RENDERING:pixelated",
};

/** One byte a pixel, 0 or 255, from rows of bits. */
export function expandBits({ width, height, data }: Bitmap): Uint8Array {
  const stride = Math.ceil(width / 8);
  const grey = new Uint8Array(width * height);
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++)
      if (data[y * stride + (x >> 3)]! & (128 >> (x & 7))) grey[y * width + x] = 255;
  return grey;
}

async function encode(bitmap: Bitmap): Promise<string> {
  const { kind, width, height, data } = bitmap;
  if (kind === "jpeg") return `data:image/jpeg;base64,${Buffer.from(data).toString("base64")}`;
  const { sharp } = await import("../../sharp.js");
  const channels = kind === RGBA ? 4 : kind === RGB ? 3 : 1;
  // A damaged image may be short of its last rows.
  const bytes =
    channels === 1 ? expandBits(bitmap) : new Uint8Array(data.buffer, data.byteOffset, data.length);
  const pixels = Buffer.concat([bytes], width * height * channels);
  const image = sharp(pixels, { raw: { width, height, channels }, limitInputPixels: false });
  if (channels === 1) image.toColourspace("b-w");
  // Row filters help photographs and smooth shadings, and hinder flat colours.
  const files = await Promise.all(
    [false, true].map((adaptiveFiltering) => image.clone().png({ adaptiveFiltering }).toBuffer()),
  );
  const [png] = files.toSorted((a, b) => a.length - b.length);
  return `data:image/png;base64,${png!.toString("base64")}`;
}

/** `source` tells bitmaps apart; `make` runs once, when the definitions are written. */
export function defineBitmap(defs: Defs, source: unknown, make: () => Bitmap | Promise<Bitmap>): string {
  return defs.defer(source, async (id) => {
    const bitmap = await make();
    const { width, height } = bitmap;
    return element("image", { id, width, height, "xlink:href": await encode(bitmap) });
  });
}
