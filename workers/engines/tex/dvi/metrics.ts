/** TeX's font metric and virtual font files. Lengths are fractions of the font's size. */
import type { Command, FontDefinition } from "./commands.js";
import { FONT_DEF1, POSTAMBLE, readCommands, readFontDefinition } from "./commands.js";
import { Reader } from "./reader.js";

/** Both formats count in this part of the font's size. */
export const FIX_WORD = 2 ** -20;

const LONG_PACKET = 242;

/** Each character's advance, by code. */
export function readWidths(tfm: Buffer): number[] {
  const [header, first, last] = [tfm.readUInt16BE(2), tfm.readUInt16BE(4), tfm.readUInt16BE(6)];
  const characters = 4 * (6 + header);
  const widths = characters + 4 * (last - first + 1);
  return Array.from({ length: last + 1 }, (_, code) =>
    code < first ? 0 : tfm.readInt32BE(widths + 4 * tfm[characters + 4 * (code - first)]!) * FIX_WORD,
  );
}

/** A font whose characters are made of other fonts' characters. */
export interface VirtualFont {
  fonts: Map<number, FontDefinition>;
  packets: Map<number, Command[]>;
}

export function readVirtualFont(vf: Buffer): VirtualFont {
  const reader = new Reader(vf, 2);
  reader.take(reader.unsigned(1) + 8);
  const font: VirtualFont = { fonts: new Map(), packets: new Map() };
  for (let code = reader.unsigned(1); code !== POSTAMBLE; code = reader.unsigned(1)) {
    if (code >= FONT_DEF1) {
      const definition = readFontDefinition(reader, code);
      font.fonts.set(definition.number, definition);
      continue;
    }
    const long = code === LONG_PACKET;
    const length = long ? reader.unsigned(4) : code;
    const character = reader.unsigned(long ? 4 : 1);
    reader.take(long ? 4 : 3);
    font.packets.set(
      character,
      readCommands(new Reader(reader.take(length)), () => undefined, false),
    );
  }
  return font;
}
