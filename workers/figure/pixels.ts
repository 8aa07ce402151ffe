/** Pixels that a figure makes itself, as items. */
import type { Item } from "../../model/drawing.js";
import { group } from "../../model/drawing.js";
import type { Box } from "../../model/geometry.js";
import { translation } from "../../model/geometry.js";

export interface Bitmap {
  width: number;
  height: number;
  /** Red, green, blue and alpha, row by row from the top. */
  data: Uint8Array;
}

/** `colorAt` gives 0xRRGGBBAA. */
export function bitmapOf(
  width: number,
  height: number,
  colorAt: (column: number, row: number) => number,
): Bitmap {
  const data = new Uint8Array(4 * width * height);
  const view = new DataView(data.buffer);
  for (let row = 0, at = 0; row < height; row++) {
    for (let column = 0; column < width; column++, at += 4) view.setUint32(at, colorAt(column, row));
  }
  return { width, height, data };
}

/** A bitmap stretched over a box. */
export async function imageItem(
  { width, height, data }: Bitmap,
  box: Box,
  pixelated: boolean,
): Promise<Item> {
  const { sharp } = await import("../sharp.js");
  const png = await sharp(data, { raw: { width, height, channels: 4 }, limitInputPixels: false })
    .png()
    .toBuffer();
  const image: Item = {
    kind: "image",
    format: "png",
    data: png,
    width: box.width,
    height: box.height,
    pixelated,
  };
  return group([image], { transform: translation(box.x, box.y) });
}

/** A bitmap blended up to at least `side` pixels each way, so that it looks the same in every viewer. */
export async function smoothed(bitmap: Bitmap, side: number): Promise<Bitmap> {
  const [width, height] = [Math.max(side, bitmap.width), Math.max(side, bitmap.height)];
  if (width === bitmap.width && height === bitmap.height) return bitmap;
  const { sharp } = await import("../sharp.js");
  const raw = { width: bitmap.width, height: bitmap.height, channels: 4 as const };
  const enlarged = sharp(bitmap.data, { raw }).resize(width, height, { fit: "fill", kernel: "linear" });
  return { width, height, data: await enlarged.raw().toBuffer() };
}
