/** Small PDFs written out in full, and their pictures by Poppler and through SVG. */
import { execFileSync } from "node:child_process";
import { Resvg } from "@resvg/resvg-js";
import sharp from "sharp";
import type { Box } from "../../model/geometry.js";
import { fileMarkup } from "../../workers/export/svg/files.js";

export const PAGE: Box = { x: 0, y: 0, width: 100, height: 100 };
/** Pixels a pt. */
export const DENSITY = 4;

export interface PageSource {
  content: string;
  resources?: string;
  /** Numbered from 5. */
  objects?: string[];
  page?: string;
  catalog?: string;
}

export function stream(dictionary: string, data: string | Buffer): string {
  return `<<${dictionary}/Length ${data.length}>>stream\n${data.toString("latin1")}\nendstream`;
}

export function pdfOf({
  content,
  resources = "",
  objects = [],
  page = "",
  catalog = "",
}: PageSource): Buffer {
  const all = [
    `<</Type/Catalog/Pages 2 0 R${catalog}>>`,
    "<</Type/Pages/Kids[3 0 R]/Count 1>>",
    `<</Type/Page/Parent 2 0 R/MediaBox[0 0 100 100]/Contents 4 0 R/Resources<<${resources}>>${page}>>`,
    stream("", content),
    ...objects,
  ];
  let file = "%PDF-1.7\n";
  let table = `xref\n0 ${all.length + 1}\n0000000000 65535 f \n`;
  all.forEach((object, i) => {
    table += `${String(file.length).padStart(10, "0")} 00000 n \n`;
    file += `${i + 1} 0 obj\n${object}\nendobj\n`;
  });
  const trailer = `trailer<</Size ${all.length + 1}/Root 1 0 R>>\nstartxref\n${file.length}\n%%EOF\n`;
  return Buffer.from(file + table + trailer, "latin1");
}

export async function svgOf(data: Uint8Array, { box = PAGE, ink = "#000000" } = {}): Promise<string> {
  return inRoot(await fileMarkup({ kind: "pdf", data, page: 0, box }, ink, "own-"), box);
}

function inRoot(fragment: string, box: Box): string {
  const size = `width="${box.width * DENSITY}" height="${box.height * DENSITY}" viewBox="0 0 ${box.width} ${box.height}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" ${size}>${fragment}</svg>`;
}

export function byPoppler(pdf: Uint8Array, { x, y, width, height }: Box = PAGE): Buffer {
  const area = Object.entries({ r: 72, x, y, W: width, H: height }).flatMap(([option, value]) => [
    `-${option}`,
    String(value * DENSITY),
  ]);
  return execFileSync("pdftoppm", ["-png", "-cropbox", "-singlefile", ...area, "-"], {
    input: pdf,
    stdio: "pipe",
  });
}

export function byResvg(svg: string): Buffer {
  return new Resvg(svg, { background: "white", font: { loadSystemFonts: false } }).render().asPng();
}

/** RGB bytes. */
export function pixels(png: Buffer, blur: number | false = false): Promise<Buffer> {
  return sharp(png).removeAlpha().toColourspace("srgb").blur(blur).raw().toBuffer();
}

/** The share of the first picture's ink that differs, after a blur that forgives snapping to pixels. */
export async function mismatch(expected: Buffer, actual: Buffer): Promise<number> {
  const [a, b] = await Promise.all([pixels(expected, 2), pixels(actual, 2)]);
  let [inked, wrong] = [0, 0];
  for (let i = 0; i < a.length; i++) {
    if (a[i]! < 250) inked++;
    if (!(Math.abs(a[i]! - b[i]!) <= 40)) wrong++;
  }
  return wrong / inked;
}
