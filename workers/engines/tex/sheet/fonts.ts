/** The Type 1 fonts that pdfTeX embeds, as glyphs. Throws for any other kind. */
import { PDFArray, PDFDict, PDFName, PDFNumber, PDFRawStream } from "@cantoo/pdf-lib";
import type { Glyph } from "../../../../model/drawing.js";
import { streamText } from "../../../pdf/streams.js";
import { glyphOutline } from "../dvi/charstring.js";
import { readType1 } from "../dvi/type1.js";

function streamIn(dictionary: PDFDict, key: string): string | undefined {
  const stream = dictionary.lookup(PDFName.of(key));
  return stream instanceof PDFRawStream ? streamText(stream) : undefined;
}

/** The glyph names that the font's dictionary gives, by code. */
function differences(font: PDFDict): string[] {
  const list = font
    .lookupMaybe(PDFName.of("Encoding"), PDFDict)
    ?.lookupMaybe(PDFName.of("Differences"), PDFArray);
  const names: string[] = [];
  let code = 0;
  for (const entry of list?.asArray() ?? []) {
    if (entry instanceof PDFNumber) code = entry.asNumber();
    else names[code++] = (entry as PDFName).decodeText();
  }
  return names;
}

/** The text of one code, from a ToUnicode map as pdfTeX writes them: a code or a range to a line. */
function textOf(map: string, code: number): string {
  const entries = map
    .slice(map.indexOf("endcodespacerange"))
    .matchAll(/^<(\w\w)> (?:<(\w\w)> )?<((?:\w{4})+)>$/gm);
  for (const [, first, last = first, units] of entries) {
    const offset = code - parseInt(first!, 16);
    if (offset < 0 || code > parseInt(last!, 16)) continue;
    return String.fromCharCode(...units!.match(/.{4}/g)!.map((unit) => parseInt(unit, 16) + offset));
  }
  return "";
}

export function embeddedFont(font: PDFDict): (code: number) => Glyph {
  const file = streamIn(font.lookup(PDFName.of("FontDescriptor"), PDFDict), "FontFile");
  const program = readType1(Buffer.from(file ?? "", "latin1"));
  const names = differences(font);
  const map = streamIn(font, "ToUnicode") ?? "";
  const widths = font.lookup(PDFName.of("Widths"), PDFArray);
  const first = font.lookup(PDFName.of("FirstChar"), PDFNumber).asNumber();
  const name = font
    .lookup(PDFName.of("BaseFont"), PDFName)
    .decodeText()
    .replace(/^[A-Z]{6}\+/, "");
  const glyphs: Glyph[] = [];
  return (code) =>
    (glyphs[code] ??= {
      font: name,
      d: glyphOutline(program, names[code] ?? program.encoding?.[code] ?? ""),
      advance: widths.lookup(code - first, PDFNumber).asNumber(),
      text: textOf(map, code),
    });
}
