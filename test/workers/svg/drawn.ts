/** Reads an SVG and draws it each way, for the tests to compare. */
import sharp from "sharp";
import type { Svg } from "../../../model/drawing.js";
import { scaling } from "../../../model/geometry.js";
import { DEFAULT_LIMITS } from "../../../model/limits.js";
import type { WorkerSettings } from "../../../model/settings.js";
import { rasteriseSvg } from "../../../workers/svg/raster.js";
import { readSvg } from "../../../workers/svg/read.js";

export const settings = { limits: DEFAULT_LIMITS, fontDirs: [] as string[] } as WorkerSettings;

export function svg(body: string, attributes = 'width="200" height="100"') {
  const namespaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"';
  return `<svg ${namespaces} ${attributes}>${body}</svg>`;
}

export function dataUrl(type: string, data: string | Buffer) {
  return `data:${type};base64,${Buffer.from(data).toString("base64")}`;
}

export async function read(contents: string, fields: { encoding?: "base64" } = {}) {
  const { drawing, warnings } = await readSvg(
    { type: "SVGDocument", contents, crop: false, ...fields },
    settings,
  );
  return {
    drawing,
    item: drawing.items[0] as Svg,
    warnings,
    said: warnings.map((w) => w.message).join("\n"),
  };
}

/** RGBA at one pixel to the px. */
export async function pixelsOf(item: Svg, ink = "#000000") {
  const [width, height] = [Math.round(item.width / 0.75), Math.round(item.height / 0.75)];
  const data = await rasteriseSvg(item, { ink, matrix: scaling(4 / 3), width, height }, settings);
  const at = (x: number, y: number) => [...data.subarray(4 * (y * width + x), 4 * (y * width + x + 1))];
  return {
    at,
    png: await sharp(data, { raw: { width, height, channels: 4 } })
      .png()
      .toBuffer(),
  };
}

/** The share of two pictures that differs plainly, once anti-aliasing is blurred away. */
export async function difference(a: Buffer, b: Buffer) {
  const soften = async (png: Buffer) => {
    const flat = await sharp(png).flatten({ background: "#fff" }).toBuffer();
    return sharp(flat).resize(200, 100, { fit: "fill" }).blur(1.5).removeAlpha().raw().toBuffer();
  };
  const [first, second] = await Promise.all([soften(a), soften(b)]);
  return first.filter((value, index) => Math.abs(value - second[index]!) > 40).length / first.length;
}
