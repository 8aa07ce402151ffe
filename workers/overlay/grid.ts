/** A numbered grid over a base, for reading positions off by eye. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Font } from "fontkit";
import { create } from "fontkit";
import type { Glyph, Item, Path, Text } from "../../model/drawing.js";
import type { Box } from "../../model/geometry.js";
import { boxPath, contains, grow, intersection, round } from "../../model/geometry.js";
import { SCALES } from "../../model/scales.js";
import { bundledFontDir } from "../fonts.js";
import { textBounds } from "../ink/outlines.js";
import type { Coordinates } from "./spaces.js";

const LINE_COLOR = "#d6007d73";
const TEXT_COLOR = "#b00068";
const BACKING_COLOR = "#ffffffd9";

/** The least room between lines, in font sizes. */
const SPACING = 4.5;

interface Line {
  value: number;
  /** In pt. */
  at: number;
}

let font: Font | undefined;
const glyphs = new Map<string, Glyph>();

function glyphOf(text: string): Glyph {
  font ??= create(readFileSync(join(bundledFontDir(), "DejaVuSans.ttf"))) as Font;
  if (!glyphs.has(text)) {
    const { path, advanceWidth } = font.glyphForCodePoint(text.codePointAt(0)!);
    const unit = 1000 / font.unitsPerEm;
    glyphs.set(text, {
      font: "DejaVuSans",
      d: path.scale(unit).toSVG(),
      advance: advanceWidth * unit,
      text,
    });
  }
  return glyphs.get(text)!;
}

/** The multiple of a step, without the dust of binary fractions. */
function multiple(count: number, step: number): number {
  return Number((count * step).toPrecision(15)) + 0;
}

/** Steps of 1, 2 and 5 times a power of ten, falling, from one that is at least `size`. */
function* stepsBelow(size: number): Generator<number> {
  for (let power = Math.ceil(Math.log10(size)) + 1, left = 18; left > 0; power--, left--) {
    for (const digit of [1, 0.5, 0.2]) yield digit * 10 ** power;
  }
}

function evenValues(low: number, high: number, least: number): number[] {
  const step = [...stepsBelow(least)].findLast((each) => each >= least) ?? least;
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.min(1000, Math.floor(high / step + 1e-9) - first + 1);
  return Array.from({ length }, (_, index) => multiple(first + index, step));
}

/** The number with the fewest digits between two, by preference a power of ten. */
function roundest(low: number, high: number): number {
  if (high < 0) return -roundest(-high, -low);
  if (low <= 0) return 0;
  const power = Number(`1e${Math.floor(Math.log10(high))}`);
  const step = [...stepsBelow(high)].find((each) => Math.floor(high / each) * each >= low);
  return power >= low ? power : step ? multiple(Math.floor(high / step), step) : low;
}

/** Ranks 0 and powers of ten first, then the others by their significant digits. */
function digitsOf(value: number): number {
  const [digits] = Math.abs(value).toExponential().split("e");
  return digits === "0" || digits === "1" ? 0 : digits!.length;
}

/** The lines across one side of the canvas, which is `length` pt long. */
function linesOf({ scales, matrix }: Coordinates, axis: 0 | 1, length: number, spacing: number): Line[] {
  const { forward, inverse } = SCALES[scales[axis]];
  const [slope, start] = [matrix[3 * axis]!, matrix[4 + axis]!];
  const between = (from: number, to: number): [number, number] => {
    const [a, b] = [inverse((from - start) / slope), inverse((to - start) / slope)];
    return [Math.min(a, b), Math.max(a, b)];
  };
  const values =
    scales[axis] === "identity"
      ? evenValues(...between(0, length), spacing / Math.abs(slope))
      : Array.from({ length: Math.ceil(length / spacing) }, (_, index) =>
          roundest(...between(index * spacing, (index + 1) * spacing)),
        );
  const lines: Line[] = [];
  // Of two that an uneven scale puts close together, the rounder stays.
  for (const value of values.sort((a, b) => digitsOf(a) - digitsOf(b))) {
    const at = forward(value) * slope + start;
    const isClear = lines.every((line) => Math.abs(line.at - at) > 0.7 * spacing);
    if (isClear && at > -0.01 && at < length + 0.01) lines.push({ value, at });
  }
  return lines.sort((a, b) => a.at - b.at);
}

function numeral(value: number, [x, y]: [number, number], size: number): Text {
  const isLong = value !== 0 && Math.abs(Math.log10(Math.abs(value))) >= 5;
  const spelled = [String(value), ...(isLong ? [value.toExponential().replace("+", "")] : [])];
  const shown = [...spelled.sort((a, b) => a.length - b.length)[0]!].map(glyphOf);
  const at: number[] = [];
  let pen = x;
  for (const { advance } of shown) {
    at.push(pen, y);
    pen += (advance * size) / 1000;
  }
  return { kind: "text", size, fill: TEXT_COLOR, glyphs: shown, at };
}

/** The numbers that fit on the canvas and clear of each other, each on a pale backing. */
function legible(numerals: Text[], canvas: Box): Item[] {
  const taken: Box[] = [];
  return numerals.flatMap((text): Item[] => {
    const box = grow(textBounds(text)!, text.size / 8);
    if (!contains(canvas, box) || taken.some((other) => intersection(box, other))) return [];
    taken.push(box);
    return [{ kind: "path", d: boxPath(box), fill: BACKING_COLOR }, text];
  });
}

/** x is numbered along the top, to the right of each line, and y down the left, above each. */
export function gridItems(coordinates: Coordinates, canvas: Box): Item[] {
  const { width, height } = canvas;
  const size = Math.max(Math.min(7, Math.min(width, height) / 8), Math.max(width, height) / 110);
  const columns = linesOf(coordinates, 0, width, SPACING * size);
  const rows = linesOf(coordinates, 1, height, SPACING * size);
  const d = [
    ...columns.map(({ at }) => `M${round(at)} 0V${round(height)}`),
    ...rows.map(({ at }) => `M0 ${round(at)}H${round(width)}`),
  ].join("");
  const lines: Path = { kind: "path", d, stroke: { paint: LINE_COLOR, width: size / 14 } };
  const numerals = [
    ...columns.map(({ value, at }) => numeral(value, [at + size / 4, size], size)),
    ...rows.map(({ value, at }) => numeral(value, [size / 4, at - size / 4], size)),
  ];
  return [lines, ...legible(numerals, canvas)];
}
