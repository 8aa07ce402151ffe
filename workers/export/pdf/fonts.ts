/** Embeds a drawing's glyphs as real fonts, so that text can be selected and journals find no Type 3. */
import type { PDFRef } from "@cantoo/pdf-lib";
import type { Glyph } from "../../../model/drawing.js";
import { sha256 } from "../../../model/hash.js";
import { unionOf } from "../../../model/geometry.js";
import { pathBounds } from "../../ink/outlines.js";
import { glyphName, writeCff } from "./cff.js";
import type { PdfFile } from "./file.js";

/** A simple font has one-byte codes, and 0 is the missing glyph. */
const GLYPHS_PER_FONT = 255;
const SYMBOLIC = 4;
const MAPPINGS_PER_BLOCK = 100;
const NO_INK = { x: 0, y: 0, width: 0, height: 0 };

interface Subset {
  family: string;
  ref: PDFRef;
  resource: string;
  glyphs: Glyph[];
}

export interface GlyphCode {
  /** The font's name among the resources. */
  resource: string;
  /** Two hex digits. */
  code: string;
}

function hexCode(code: number): string {
  return code.toString(16).padStart(2, "0");
}

function toUnicode(glyphs: Glyph[]): string {
  const utf16 = (text: string): string =>
    Buffer.from(text || "\uFFFD", "utf16le")
      .swap16()
      .toString("hex");
  const mappings = glyphs.map(({ text }, at) => `<${hexCode(at + 1)}> <${utf16(text)}>`);
  const blocks = Array.from({ length: Math.ceil(mappings.length / MAPPINGS_PER_BLOCK) }, (_, block) => {
    const part = mappings.slice(block * MAPPINGS_PER_BLOCK, (block + 1) * MAPPINGS_PER_BLOCK);
    return `${part.length} beginbfchar\n${part.join("\n")}\nendbfchar`;
  });
  return [
    "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
    "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def",
    "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
    "1 begincodespacerange <00> <ff> endcodespacerange",
    ...blocks,
    "endcmap CMapName currentdict /CMap defineresource pop end end",
  ].join("\n");
}

export class Fonts {
  private readonly subsets: Subset[] = [];
  private readonly codes = new Map<string, GlyphCode>();

  constructor(private readonly file: PdfFile) {}

  codeOf(glyph: Glyph): GlyphCode {
    const key = `${glyph.font}\0${glyph.text}\0${glyph.d}`;
    let known = this.codes.get(key);
    if (!known) {
      const { resource, glyphs } = this.subsetWithRoom(glyph.font);
      this.codes.set(key, (known = { resource, code: hexCode(glyphs.push(glyph)) }));
    }
    return known;
  }

  /** Writes the fonts, once all text has been drawn. */
  embed(): void {
    for (const subset of this.subsets) this.embedSubset(subset);
  }

  private subsetWithRoom(family: string): Subset {
    const last = this.subsets.findLast((subset) => subset.family === family);
    if (last && last.glyphs.length < GLYPHS_PER_FONT) return last;
    const ref = this.file.context.nextRef();
    this.subsets.push({ family, ref, resource: this.file.addResource("Font", ref), glyphs: [] });
    return this.subsets.at(-1)!;
  }

  private embedSubset({ family, ref, glyphs }: Subset): void {
    const { file } = this;
    // Programs that merge PDFs take fonts of one name for one font, so the tag follows the glyphs.
    const digest = sha256(glyphs.map(({ d, text }) => d + text).join());
    const tag = digest
      .slice(0, 12)
      .replace(/../g, (byte) => String.fromCharCode(65 + (parseInt(byte, 16) % 26)));
    const name = `${tag}+${family.replace(/[^\w-]/g, "").slice(0, 100) || "Font"}`;
    const { x, y, width, height } = unionOf(glyphs.map(({ d }) => pathBounds(d))) ?? NO_INK;
    const box = [Math.floor(x), Math.floor(y), Math.ceil(x + width), Math.ceil(y + height)];
    const descriptor = file.add({
      Type: "FontDescriptor",
      FontName: name,
      Flags: SYMBOLIC,
      FontBBox: box,
      ItalicAngle: 0,
      Ascent: 750,
      Descent: -250,
      CapHeight: 700,
      StemV: 70,
      FontFile3: file.addStream(writeCff(name, glyphs, box), { Subtype: "Type1C" }),
    });
    const font = file.context.obj({
      Type: "Font",
      Subtype: "Type1",
      BaseFont: name,
      FirstChar: 1,
      LastChar: glyphs.length,
      Widths: glyphs.map(({ advance }) => Math.round(advance)),
      Encoding: { Type: "Encoding", Differences: [1, ...glyphs.map((_, at) => glyphName(at + 1))] },
      FontDescriptor: descriptor,
      ToUnicode: file.addStream(toUnicode(glyphs)),
    });
    file.context.assign(ref, font);
  }
}
