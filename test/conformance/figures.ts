/** Figures open at their size, convert to every format, and take labels. */
import { readFileSync } from "node:fs";
import { extname } from "node:path";
import sharp from "sharp";
import { decode, extent, pixelsOf } from "../support/pixels.js";
import type { Check, Server } from "./checks.js";
import { densityFor, ensure, filesOf, inkOf, near } from "./checks.js";
import { ensureAlike, pdfSize, popplerPixels } from "./documents.js";

const MEDIA_TYPES = {
  ".svg": "image/svg+xml",
  ".pdf": "application/pdf",
  ".eps": "application/postscript",
  ".png": "image/png",
  ".jpg": "image/jpeg",
  ".jpeg": "image/jpeg",
  ".webp": "image/webp",
};

const PT_PER_UNIT = { "": 0.75, px: 0.75, pt: 1, pc: 12, in: 72, cm: 72 / 2.54, mm: 72 / 25.4 };

function svgSize(text: string) {
  const root = /<svg\b[^>]*>/.exec(text)![0];
  const attribute = (name) => new RegExp(`\\s${name}\\s*=\\s*["']([^"']*)`).exec(root)?.[1].trim();
  const [width, height] = ["width", "height"].map((name) => {
    const [, number, unit] = /^([\d.e+]+?)([a-z]{2}|)$/.exec(attribute(name) ?? "") ?? [];
    return Number(number) * PT_PER_UNIT[unit];
  });
  const [, , across, down] = (attribute("viewBox") ?? "").split(/[\s,]+/).map(Number);
  return {
    width: width || (height * across) / down || 0.75 * across,
    height: height || (width * down) / across || 0.75 * down,
  };
}

function epsSize(text: string) {
  const [left, bottom, right, top] = (/%%HiResBoundingBox: *([-\d. ]{7,})/.exec(text) ??
    /%%BoundingBox: *([-\d. ]{7,})/.exec(text))![1]
    .trim()
    .split(/ +/)
    .map(Number);
  return { width: right - left, height: top - bottom };
}

async function imageSize(bytes: Buffer) {
  const { autoOrient, density, format } = await sharp(bytes).metadata();
  // The library reports 72 where a file stores no resolution.
  const jfifUnit = bytes.toString("latin1", 6, 10) === "JFIF" && bytes[13] > 0;
  const stored = format === "png" ? bytes.includes("pHYs") : jfifUnit || bytes.includes("Exif\0");
  const dpi = (stored && density) || 96;
  return { width: (autoOrient.width * 72) / dpi, height: (autoOrient.height * 72) / dpi };
}

/** The size in pt, read apart from the service. */
function sizeOf(path: string, bytes: Buffer) {
  if (path.endsWith(".pdf")) return pdfSize(path);
  if (path.endsWith(".svg")) return svgSize(bytes.toString());
  return path.endsWith(".eps") ? epsSize(bytes.toString("latin1")) : imageSize(bytes);
}

/** No figure is likely to have this colour. */
const isMark = (r, g, b) => Math.abs(r - 201) + Math.abs(g - 3) + Math.abs(b - 251) < 24;

async function checkLabels(server: Server, base, density: number) {
  const common = { space: "relative", color: "rgb(201,3,251)" };
  const labels = [
    { ...common, tex: "\\rule{12bp}{8bp}", position: [0.25, 0.75] },
    {
      space: "relative",
      tex: { type: "typst", contents: "$alpha^2$" },
      position: [0.75, 0.25],
      rotation: "30deg",
    },
  ];
  const overlay = await server.compile({ type: "Overlay", base: { hash: base.hash }, labels });
  ensure(overlay.placements.length === labels.length, "a label has no placement");
  const [x, y] = Array.isArray(overlay.origin) ? overlay.origin : [overlay.origin.x, overlay.origin.y];
  for (const format of ["png", "svg", "pdf"]) {
    const mark = extent(await server.pixels(overlay, format, density), density, isMark);
    ensure(mark, `the label does not show in ${format}`);
    near(`the label's x in ${format}`, mark.x, x + base.width / 4, 0.25 + 1 / density);
    near(`the label's y in ${format}`, mark.y, y + base.height / 4, 0.25 + 1 / density);
  }
}

/** Live text takes its viewer's fonts, so an SVG that keeps it may instead match the original in that viewer. */
async function checkSvg(svg: Buffer, { png, original, density }) {
  const drawn = await pixelsOf(svg, "svg", density);
  await ensureAlike("svg", drawn, png).catch(async (error) => {
    if (!svg.includes("<text") || !original.includes("<svg")) throw error;
    const { width, height } = svgSize(original.toString());
    const sized = original.toString().replace(/<svg\b[^>]*>/, (root) => {
      const view = /\sviewBox/.test(root) ? "" : ` viewBox="0 0 ${width / 0.75} ${height / 0.75}"`;
      const size = ` width="${width * density}" height="${height * density}"`;
      return root
        .replace(/\s(width|height)\s*=\s*("[^"]*"|'[^']*')/g, "")
        .replace("<svg", `<svg${size}${view}`);
    });
    await ensureAlike("svg, beside the original,", drawn, await decode(Buffer.from(sized)));
  });
}

async function checkFigure(server: Server, path: string) {
  const bytes = readFileSync(path);
  const handle = await server.compile(bytes, MEDIA_TYPES[extname(path)]);
  const size = await sizeOf(path, bytes);
  near("width", handle.width, size.width, 0.1);
  near("height", handle.height, size.height, 0.1);
  const density = densityFor(size, 1e6, 4);
  const png = await server.pixels(handle, "png", density);
  ensure(inkOf(png, density), "it has no ink");
  near("the PNG's width", png.width, Math.ceil(handle.width * density - 1e-6), 0);
  for (const format of ["webp", "jpg"])
    await ensureAlike(format, await server.pixels(handle, format, density), png);
  await ensureAlike("pdf", await popplerPixels(await server.picture(handle, "pdf"), density), png);
  await checkSvg(await server.picture(handle, "svg"), { png, original: bytes, density });
  await checkLabels(server, handle, density);
}

export function figureChecks(corpus: string): Check[] {
  const files = filesOf(corpus, "figures", /\.(svg|pdf|eps|png|jpe?g|webp)$/);
  return files.map(({ name, path }) => ({ name, run: (server) => checkFigure(server, path) }));
}
