import { clampGamut, formatHex8, parse } from "culori";
import type { Color } from "./drawing.js";

function read(text: string): ReturnType<typeof parse> {
  try {
    return text in Object.prototype ? undefined : parse(text);
  } catch {
    // It throws on a function with a length in it, such as rgb(1px 2 3).
    return undefined;
  }
}

/** A CSS colour as `#rrggbb`, or `#rrggbbaa` where it is not opaque; undefined if it is no colour. */
export function parseColor(css: string): Color | undefined {
  const text = css.trim().toLowerCase();
  const parsed = text.length > 100 ? undefined : read(text === "none" ? "transparent" : text);
  if (!parsed) return undefined;
  const hex = formatHex8(clampGamut("rgb")(parsed) ?? parsed);
  return hex.endsWith("ff") ? hex.slice(0, 7) : hex;
}

/** Red, green, blue and alpha, each from 0 to 1. */
export function channels(color: Color): [r: number, g: number, b: number, a: number] {
  const at = (index: number): number => parseInt(color.slice(index, index + 2), 16) / 255;
  return [at(1), at(3), at(5), color.length > 7 ? at(7) : 1];
}

/** The colour with these channels, each from 0 to 1. */
export function fromChannels(r: number, g: number, b: number, a = 1): Color {
  const byte = (value: number): number => Math.round(Math.min(1, Math.max(0, value)) * 255);
  return unpackColor(((byte(r) << 24) | (byte(g) << 16) | (byte(b) << 8) | byte(a)) >>> 0);
}

/** A colour as 0xRRGGBBAA. */
export function packColor(color: Color): number {
  return parseInt(color.slice(1).padEnd(8, "f"), 16);
}

export function unpackColor(packed: number): Color {
  const hex = packed.toString(16).padStart(8, "0");
  return `#${hex.endsWith("ff") ? hex.slice(0, 6) : hex}`;
}

/** A colour's opaque part, and its opacity. */
export function splitAlpha(color: Color): [opaque: Color, alpha: number] {
  return [color.slice(0, 7), color.length > 7 ? parseInt(color.slice(7), 16) / 255 : 1];
}

/** An opaque colour is written without its alpha. */
export function isOpaque(color: Color): boolean {
  return color.length <= 7;
}
