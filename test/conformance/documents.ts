/** TikZ documents match pdflatex and pdftoppm; Typst fragments lose no ink. */
import { copyFileSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { temporaryDir } from "../support/folders.js";
import type { Pixels } from "../support/pixels.js";
import { decode, difference } from "../support/pixels.js";
import type { Check, Server } from "./checks.js";
import { densityFor, ensure, filesOf, inkOf, near, output } from "./checks.js";

/** The share of the ink that may differ: Poppler snaps thin lines to pixels, and others do not. */
const MOST_DIFFERENT = 0.02;

/** A PDF's first page by Poppler, drawn larger and reduced so that its snapping counts for little. */
export async function popplerPixels(input: Buffer, density: number): Promise<Pixels> {
  const ppm = await output("pdftoppm", ["-cropbox", "-l", "1", "-r", String(72 * 3 * density), "-"], {
    input,
  });
  const [header, columns, rows] = /^P6\s(\d+) (\d+)\s255\s/.exec(ppm.toString("latin1", 0, 40))!;
  const [width, height] = [Number(columns), Number(rows)];
  const whole = await sharp(ppm.subarray(header.length), { raw: { width, height, channels: 3 } })
    .extend({ right: (3 - (width % 3)) % 3, bottom: (3 - (height % 3)) % 3, background: "#fff" })
    .raw()
    .toBuffer({ resolveWithObject: true });
  const reduced = sharp(whole.data, { raw: whole.info }).resize(Math.ceil(width / 3), Math.ceil(height / 3), {
    kernel: "linear",
  });
  return decode(await reduced.png({ compressionLevel: 0 }).toBuffer());
}

export async function pdfSize(path: string) {
  const info = (await output("pdfinfo", [path])).toString();
  const [width, height] = /Page size: +([\d.]+) x ([\d.]+)/.exec(info)!.slice(1).map(Number);
  return /Page rot: +(90|270)/.test(info) ? { width: height, height: width } : { width, height };
}

export async function ensureAlike(what: string, found: Pixels, expected: Pixels) {
  const off = Math.max(Math.abs(found.width - expected.width), Math.abs(found.height - expected.height));
  ensure(
    off <= 1,
    `${what} is ${found.width} x ${found.height} pixels, not ${expected.width} x ${expected.height}`,
  );
  const share = await difference(found, expected);
  ensure(share <= MOST_DIFFERENT, `${what} differs in ${(100 * share).toFixed(1)}% of its ink`);
}

async function checkTikz(server: Server, path: string) {
  const folder = temporaryDir();
  try {
    copyFileSync(path, join(folder, "main.tex"));
    const contents = readFileSync(path, "utf8");
    const latex = () =>
      output("pdflatex", ["-interaction=batchmode", "-halt-on-error", "-no-shell-escape", "main.tex"], {
        cwd: folder,
      });
    await latex();
    if (/Rerun to get|remember picture/.test(readFileSync(join(folder, "main.log"), "latin1") + contents))
      await latex();
    const handle = await server.compile({ type: "tex", contents, crop: false });
    const size = await pdfSize(join(folder, "main.pdf"));
    near("width", handle.width, size.width, 0.1);
    near("height", handle.height, size.height, 0.1);
    const density = densityFor(size, 4e5, 4);
    const expected = await popplerPixels(readFileSync(join(folder, "main.pdf")), density);
    for (const format of ["png", "svg"])
      await ensureAlike(format, await server.pixels(handle, format, density), expected);

    // As it is sent by default: cropped to the ink.
    const cropped = await server.compile({ type: "tex", contents });
    const ink = inkOf(expected, density)!;
    near("cropped width", cropped.width, ink.right - ink.left, 0.1 + 4 / density);
    near("cropped height", cropped.height, ink.bottom - ink.top, 0.1 + 4 / density);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function checkTypst(server: Server, path: string) {
  const handle = await server.compile({
    type: "typst",
    contents: readFileSync(path, "utf8"),
    line_width: 120,
  });
  const density = densityFor(handle, 2e5, 6);
  ensure(await server.uncutInk(handle, density), "it has no ink");
  const png = await server.pixels(handle, "png", density);
  await ensureAlike("svg", await server.pixels(handle, "svg", density), png);
  // With no width to fill, as it is sent by default.
  const natural = await server.compile({ type: "typst", contents: readFileSync(path, "utf8") });
  ensure(await server.uncutInk(natural, densityFor(natural, 2e5, 6)), "without line_width it has no ink");
}

export function documentChecks(corpus: string): Check[] {
  return [
    ...filesOf(corpus, "tikz", /\.tex$/).map(({ name, path }) => ({
      name,
      run: (server) => checkTikz(server, path),
    })),
    ...filesOf(corpus, "typst", /\.typ$/).map(({ name, path }) => ({
      name,
      run: (server) => checkTypst(server, path),
    })),
  ];
}
