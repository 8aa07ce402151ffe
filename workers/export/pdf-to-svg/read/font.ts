/** Fonts and glyphs as pdf.js hands them over. */
import type { Matrix } from "../../../../model/geometry.js";
import type { Operators } from "./page.js";

/** Glyph units to the em. */
export const EM = 1000;

export interface Font {
  loadedName: string;
  name: string;
  /** `serif`, `sans-serif` or `monospace`. */
  fallbackName: string;
  fontMatrix?: Matrix;
  vertical?: boolean;
  defaultVMetrics?: number[];
  missingFile?: boolean;
  isType3Font?: boolean;
  charProcOperatorList?: Record<string, Operators>;
}

export interface Glyph {
  fontChar: string;
  unicode: string;
  width: number;
  isSpace: boolean;
  isInFont: boolean;
  /** The advance down the page, and the origin's x and y. */
  vmetric?: number[];
  accent?: { fontChar: string; offset: { x: number; y: number } } | null;
  operatorListId?: string;
}
