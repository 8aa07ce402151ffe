/** The fonts on this machine, found once in a process and without fontconfig's library. */
import { closeSync, fstatSync, openSync, readdirSync, readFileSync, readSync } from "node:fs";
import { join } from "node:path";
import type { Font } from "fontkit";
import { create } from "fontkit";
import { LRUCache } from "lru-cache";
import type { WorkerSettings } from "../../../model/settings.js";
import { extraFontDirs, userFontDirs } from "../../fonts.js";

export type FontSettings = Pick<WorkerSettings, "fontDirs">;

export interface Face {
  file: string;
  /** Its place in a collection. */
  index: number;
  /** The typographic family first, then the one that groups only four styles. */
  families: string[];
  weight: number;
  italic: boolean;
  /** From 1 (narrowest) to 9; 5 is normal. */
  width: number;
  has: (codePoint: number) => boolean;
}

const SYSTEM_DIRS = ["/usr/share/fonts", "/usr/local/share/fonts", "/Library/Fonts", "/System/Library/Fonts"];
const FONTCONFIG_DIR = "/etc/fonts";

function filesIn(dir: string, pattern: RegExp): string[] {
  try {
    const names = readdirSync(dir, { recursive: true, encoding: "utf8" });
    return names
      .filter((name) => pattern.test(name))
      .sort()
      .map((name) => join(dir, name));
  } catch {
    return [];
  }
}

/** The folders that packages such as TeX Live's add for fontconfig. */
function configuredDirs(): string[] {
  return filesIn(FONTCONFIG_DIR, /^(fonts|conf\.d\/.*)\.conf$/).flatMap((file) => {
    try {
      return [...readFileSync(file, "utf8").matchAll(/<dir>(\/[^<]+)<\/dir>/g)].map(([, dir]) => dir!);
    } catch {
      return [];
    }
  });
}

function fontsIn(bytes: Buffer): Font[] {
  const found = create(bytes);
  return "fonts" in found ? found.fonts : [found];
}

/** A font file with only the named tables read, since outlines are most of a font folder's bytes. */
function readTables(file: string, tags: string[]): Font[] {
  const descriptor = openSync(file, "r");
  try {
    const bytes = Buffer.alloc(fstatSync(descriptor).size);
    const load = (at: number, length: number): Buffer => {
      readSync(descriptor, bytes, at, Math.min(length, bytes.length - at), at);
      return bytes.subarray(at, at + length);
    };
    const count = load(0, 1024).toString("latin1", 0, 4) === "ttcf" ? bytes.readUInt32BE(8) : 0;
    const starts = count
      ? Array.from({ length: Math.min(count, 250) }, (_, i) => bytes.readUInt32BE(12 + 4 * i))
      : [0];
    for (const start of starts) {
      const directory = load(start + 12, 16 * load(start, 12).readUInt16BE(4));
      for (let at = 0; at < directory.length; at += 16)
        if (tags.includes(directory.toString("latin1", at, at + 4)))
          load(directory.readUInt32BE(at + 8), directory.readUInt32BE(at + 12));
    }
    return fontsIn(bytes);
  } finally {
    closeSync(descriptor);
  }
}

function coverage(file: string, index: number): Face["has"] {
  let font: Font | undefined;
  return (codePoint) => {
    try {
      font ??= readTables(file, ["cmap", "OS/2"])[index]!;
      return font.hasGlyphForCodePoint(codePoint);
    } catch {
      return false;
    }
  };
}

function facesIn(file: string): Face[] {
  try {
    return readTables(file, ["name", "OS/2"]).flatMap((font, index) => {
      // Bitmap and colour fonts would draw nothing, and a name with a dot is private to its system.
      const { tables } = (font as Font & { directory: { tables: Record<string, unknown> } }).directory;
      const outlined = (tables.glyf ?? tables["CFF "] ?? tables.CFF2) && !tables.COLR && !tables.sbix;
      if (!outlined || /^\.|^LastResort/.test(font.familyName ?? "")) return [];
      const { usWeightClass, usWidthClass, fsSelection } = font["OS/2"];
      const names = [font.getName("preferredFamily", "en"), font.familyName];
      return {
        file,
        index,
        families: [...new Set(names.filter((name): name is string => typeof name === "string"))],
        weight: usWeightClass,
        italic: fsSelection.italic || fsSelection.oblique,
        width: usWidthClass,
        has: coverage(file, index),
      };
    });
  } catch {
    // A damaged font is no reason to refuse a figure.
    return [];
  }
}

const indexes = new Map<string, Map<string, Face[]>>();

/** The faces of each family, by its name in lower case. */
export function installedFamilies(settings: FontSettings): ReadonlyMap<string, Face[]> {
  const key = settings.fontDirs.join("\n");
  let families = indexes.get(key);
  if (families) return families;
  indexes.set(key, (families = new Map()));
  const dirs = [...extraFontDirs(settings), ...userFontDirs(), ...SYSTEM_DIRS, ...configuredDirs()];
  for (const file of new Set([...new Set(dirs)].flatMap((dir) => filesIn(dir, /\.(ttf|otf|ttc|otc)$/i))))
    for (const face of facesIn(file))
      for (const name of face.families.map((family) => family.toLowerCase()))
        families.set(name, [...(families.get(name) ?? []), face]);
  return families;
}

const opened = new LRUCache<Face, Font>({
  max: 8,
  memoMethod: ({ file, index }) => fontsIn(readFileSync(file))[index]!,
});

/** The whole font, to measure text with. */
export function openFace(face: Face): Font {
  return opened.memo(face);
}
