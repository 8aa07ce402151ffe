/** The fonts, character maps and decoders that pdf.js asks for. */
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { packageDir } from "../../../paths.js";

const FOLDERS = { standardFontDataUrl: "standard_fonts", cMapUrl: "cmaps", wasmUrl: "wasm" };

/** Ghostscript's copies of the standard fonts are the ones Poppler shows, and truer than pdf.js's. */
const URW_DIRS = [
  "/usr/share/fonts/opentype/urw-base35",
  "/usr/share/fonts/urw-base35",
  "/usr/share/fonts/gsfonts",
];
const URW_FAMILIES: Record<string, string> = {
  LiberationSans: "NimbusSans",
  FoxitSerif: "NimbusRoman",
  FoxitFixed: "NimbusMonoPS",
};

function urwFont(filename: string): string | undefined {
  const [, family = "", style] = /^(LiberationSans|FoxitSerif|FoxitFixed)-?(\w*)\./.exec(filename) ?? [];
  const name = `${URW_FAMILIES[family]}-${style || "Regular"}.otf`;
  return family ? URW_DIRS.map((folder) => join(folder, name)).find(existsSync) : undefined;
}

/** In the form of pdf.js's `BinaryDataFactory`. */
export class Files {
  async fetch({ kind, filename }: { kind: keyof typeof FOLDERS; filename: string }): Promise<Uint8Array> {
    const path = urwFont(filename) ?? join(packageDir("pdfjs-dist"), FOLDERS[kind], basename(filename));
    return new Uint8Array(await readFile(path));
  }
}
