/** TeX's fonts as outlines. Each font is read once and each glyph made once, for all labels. */
import type { Glyph } from "../../../../model/drawing.js";
import { glyphOutline } from "./charstring.js";
import { glyphText, mapEntry, readEncoding, readGlyphNames } from "./font-map.js";
import type { VirtualFont } from "./metrics.js";
import { readVirtualFont, readWidths } from "./metrics.js";
import { readType1 } from "./type1.js";

export type TexFont = { widths: number[] } & ({ glyph(code: number): Glyph } | { virtual: VirtualFont });

/** Reads a file of the TeX installation by its bare name. */
export type TexFiles = (name: string) => Promise<Buffer | undefined>;

const MOST_NESTING = 5;

interface Tables {
  map: string;
  standardEncoding: string[];
  names: Map<string, string>;
}

export class TexFonts {
  private readonly loading = new Map<string, Promise<void>>();
  private readonly loaded = new Map<string, TexFont>();
  private tables: Promise<Tables> | undefined;

  constructor(private readonly files: TexFiles) {}

  /** A font that has been loaded. */
  get(name: string): TexFont | undefined {
    return this.loaded.get(name);
  }

  /** Loads a font and those it is made of. Rejects for a font that has no Type 1 outlines. */
  load(name: string, depth = 0): Promise<void> {
    const loading =
      this.loading.get(name) ?? this.read(name, depth).then((font) => void this.loaded.set(name, font));
    this.loading.set(name, loading);
    return loading;
  }

  private async required(name: string): Promise<Buffer> {
    const file = await this.files(name);
    if (!file) throw new Error(`The TeX installation has no ${name}`);
    return file;
  }

  private async readTables(): Promise<Tables> {
    const names = ["pdftex.map", "8a.enc", "glyphtounicode.tex"];
    const [map = "", standard = "", glyphs = ""] = await Promise.all(
      names.map(async (name) => (await this.files(name))?.toString("latin1")),
    );
    return { map, standardEncoding: readEncoding(standard), names: readGlyphNames(glyphs) };
  }

  private async read(name: string, depth: number): Promise<TexFont> {
    const { map, standardEncoding, names } = await (this.tables ??= this.readTables());
    const entry = mapEntry(map, name);
    const [tfm, vf, program, vector] = await Promise.all([
      this.required(`${name}.tfm`),
      this.files(`${name}.vf`),
      entry?.fontFile ? this.files(entry.fontFile) : undefined,
      entry?.encodingFile ? this.required(entry.encodingFile) : undefined,
    ]);
    const widths = readWidths(tfm);
    if (vf && depth < MOST_NESTING) {
      const virtual = readVirtualFont(vf);
      // A virtual font may name fonts that only its rarest characters use.
      await Promise.allSettled(
        [...virtual.fonts.values()].map((each) => each.name !== name && this.load(each.name, depth + 1)),
      );
      return { widths, virtual };
    }
    if (!entry || !program) throw new Error(`The font ${name} has no Type 1 outlines`);
    const font = readType1(program);
    const encoding = vector ? readEncoding(vector.toString("latin1")) : (font.encoding ?? standardEncoding);
    const glyphs: Glyph[] = [];
    const make = (code: number): Glyph => {
      const glyphName = encoding[code] ?? ".notdef";
      const d = glyphOutline(font, glyphName, { standardEncoding, ...entry });
      return {
        font: entry.postScriptName,
        d,
        advance: 1000 * (widths[code] ?? 0),
        text: glyphText(glyphName, names),
      };
    };
    return { widths, glyph: (code) => (glyphs[code] ??= make(code)) };
  }
}
