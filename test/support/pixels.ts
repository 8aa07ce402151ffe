/** Pictures as pixels on white, drawn by programs other than the service's own. */
import { execFileSync } from "node:child_process";
import sharp from "sharp";

export interface Pixels {
  width: number;
  height: number;
  /** Red, green, blue. */
  data: Buffer;
}

export async function decode(image, options = {}): Promise<Pixels> {
  const { data, info } = await sharp(image, { limitInputPixels: false, unlimited: true, ...options })
    .flatten({ background: "#fff" })
    .toColourspace("srgb")
    .raw()
    .toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, data };
}

export function poppler(program, args, pdf) {
  return execFileSync(program, args, { input: pdf, maxBuffer: 2 ** 30, stdio: ["pipe", "pipe", "ignore"] });
}

export function pdfText(pdf) {
  return poppler("pdftotext", ["-", "-"], pdf).toString().trim();
}

/** A picture in any of the service's formats at `density` pixels per pt: PDF by Poppler, SVG by librsvg. */
export async function pixelsOf(bytes: Buffer, format, density, page = 0): Promise<Pixels> {
  if (format === "pdf") {
    const range = ["-f", String(page + 1), "-l", String(page + 1)];
    return decode(
      poppler("pdftoppm", ["-png", "-cropbox", "-r", String(72 * density), ...range, "-"], bytes),
    );
  }
  if (format !== "svg") return decode(bytes);
  // The view box is widened to whole pixels, so that a pt is exactly `density` of them.
  const sized = bytes
    .toString()
    .replace(/width="([\d.]+)pt" height="([\d.]+)pt" viewBox="[^"]*"/, (_, w, h) => {
      const [width, height] = [w, h].map((length) => Math.ceil(length * density - 1e-7));
      return `width="${width}" height="${height}" viewBox="0 0 ${width / density} ${height / density}"`;
    });
  return decode(Buffer.from(sized));
}

/** A document's picture in one format, as pixels. */
export async function renderPixels(service, document, format, density, query = {}) {
  const vector = format === "svg" || format === "pdf";
  return pixelsOf(
    await service.render(document, format, vector ? query : { ...query, density }),
    format,
    density,
  );
}

export const isInk = (r, g, b) => Math.min(r, g, b) < 160;
export const isBlack = (r, g, b) => Math.max(r, g, b) < 90;
export const isRed = (r, g, b) => r > 180 && g < 128 && b < 128;
export const isBlue = (r, g, b) => b > 180 && r < 128 && g < 128;

/** The edges in pt of the pixels that pass the test, with their count; undefined if none does. */
export function extent({ width, height, data }: Pixels, density, test = isInk) {
  let [left, top, right, bottom, count] = [width, height, 0, 0, 0];
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 3) {
      if (!test(data[at], data[at + 1], data[at + 2])) continue;
      [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x + 1), y + 1];
      count++;
    }
  }
  if (count === 0) return undefined;
  [left, top, right, bottom] = [left, top, right, bottom].map((edge) => edge / density);
  return { left, top, right, bottom, x: (left + right) / 2, y: (top + bottom) / 2, count };
}

export function colorAt({ width, data }: Pixels, x, y) {
  const at = 3 * (Math.floor(y) * width + Math.floor(x));
  return [...data.subarray(at, at + 3)];
}

/** The share of the inked pixels that still differ plainly after a blur, which hides anti-aliasing. */
export async function difference(a: Pixels, b: Pixels, sigma = 1.5) {
  const [width, height] = [Math.min(a.width, b.width), Math.min(a.height, b.height)];
  const [first, second] = await Promise.all(
    [a, b].map(({ data, ...size }) =>
      sharp(data, { raw: { ...size, channels: 3 } })
        .extract({ left: 0, top: 0, width, height })
        .blur(sigma)
        .raw()
        .toBuffer(),
    ),
  );
  let [inked, different] = [0, 0];
  for (let at = 0; at < first.length; at++) {
    if (Math.min(first[at], second[at]) < 240) inked++;
    if (Math.abs(first[at] - second[at]) > 60) different++;
  }
  return inked === 0 ? 0 : different / inked;
}
