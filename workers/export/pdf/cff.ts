/** Writes outlines as a CFF font program (Adobe Technical Notes 5176 and 5177). */
import type { Glyph } from "../../../model/drawing.js";
import { curvesOf } from "../curves.js";

const [RLINETO, RRCURVETO, ENDCHAR, RMOVETO] = [5, 8, 14, 21];
const [FONT_BBOX, CHARSET, CHAR_STRINGS, PRIVATE, DEFAULT_WIDTH] = [5, 15, 17, 18, 20];

/** The first string id that is not one of CFF's standard strings. */
const FIRST_STRING = 391;

/** Coordinates are kept to this part of a unit, which 16.16 fixed point holds exactly. */
const GRID = 16;

function bigEndian(value: number, bytes: number): number[] {
  return Array.from({ length: bytes }, (_, index) => (value >> (8 * (bytes - 1 - index))) & 0xff);
}

function operand(value: number): number[] {
  if (!Number.isInteger(value)) return [255, ...bigEndian(Math.round(value * 0x10000), 4)];
  return Math.abs(value) <= 107 ? [value + 139] : [28, ...bigEndian(value, 2)];
}

/** A dictionary's integer in five bytes, so that an offset has its size before its value is known. */
function wide(value: number): number[] {
  return [29, ...bigEndian(value, 4)];
}

function index(entries: number[][]): number[] {
  if (entries.length === 0) return [0, 0];
  let end = 1;
  const offsets = [1, ...entries.map(({ length }) => (end += length))];
  return [
    ...bigEndian(entries.length, 2),
    4,
    ...offsets.flatMap((offset) => bigEndian(offset, 4)),
    ...entries.flat(),
  ];
}

function charString({ d, advance }: Pick<Glyph, "d" | "advance">): number[] {
  const code = operand(Math.round(advance));
  const at = [0, 0];
  for (const [command, ...coordinates] of curvesOf(d)) {
    if (command === "Z") continue;
    coordinates.forEach((coordinate, axis) => {
      const snapped = Math.round(coordinate * GRID) / GRID;
      code.push(...operand(snapped - at[axis % 2]!));
      at[axis % 2] = snapped;
    });
    code.push({ M: RMOVETO, L: RLINETO, C: RRCURVETO }[command]);
  }
  return [...code, ENDCHAR];
}

export function glyphName(code: number): string {
  return `g${code}`;
}

/** A font whose glyphs are named `glyphName(1)` and so on. `box` is left, bottom, right, top. */
export function writeCff(name: string, glyphs: Glyph[], box: number[]): Uint8Array {
  const ascii = (text: string): number[] => [...Buffer.from(text, "latin1")];
  const charset = [0, ...glyphs.flatMap((_, at) => bigEndian(FIRST_STRING + at, 2))];
  const charStrings = index([{ d: "", advance: 0 }, ...glyphs].map(charString));
  const privateDict = [...operand(0), DEFAULT_WIDTH];
  const start = (end: number): number[] => {
    const top = [
      [...box.flatMap(wide), FONT_BBOX],
      [...wide(end), CHARSET],
      [...wide(end + charset.length), CHAR_STRINGS],
      [...wide(privateDict.length), ...wide(end + charset.length + charStrings.length), PRIVATE],
    ];
    const strings = glyphs.map((_, at) => ascii(glyphName(at + 1)));
    return [[1, 0, 4, 4], index([ascii(name)]), index([top.flat()]), index(strings), index([])].flat();
  };
  return Uint8Array.from([start(start(0).length), charset, charStrings, privateDict].flat());
}
