/** The graphics state, and the surface that operators draw on. */
import { BLACK } from "../../../model/drawing.js";
import type { Box, Matrix } from "../../../model/geometry.js";
import { IDENTITY } from "../../../model/geometry.js";
import type { Defs } from "./defs.js";
import type { Effects, Layer } from "./layer.js";
import type { Outline } from "./outline.js";
import type { Operators, Page } from "./read/page.js";
import type { Shading } from "./read/shading.js";

export interface Tiling {
  kind: "tiling";
  operators: Operators;
  /** From pattern space to the surface. */
  matrix: Matrix;
  cell: Box;
  step: [x: number, y: number];
  /** The colour of an uncoloured pattern. */
  color?: string;
}

export interface Shaded {
  kind: "shaded";
  shading: Shading;
  matrix: Matrix;
}

/** `#rrggbb`, `none` or a pattern. */
export type Paint = string | Tiling | Shaded;

export interface State extends Effects {
  /** From user space to the surface. */
  matrix: Matrix;
  /** What the clips leave of the surface, or more; undefined where they leave nothing. */
  visible: Box | undefined;
  fill: Paint;
  stroke: Paint;
  fillAlpha: number;
  strokeAlpha: number;
  lineWidth: number;
  cap: number;
  join: number;
  miterLimit: number;
  dash: number[];
  dashPhase: number;
  font?: string;
  fontSize: number;
  charSpacing: number;
  wordSpacing: number;
  textScale: number;
  leading: number;
  rise: number;
  textMode: number;
  textMatrix: Matrix;
  lineMatrix: Matrix;
  /** The glyphs that will clip when the text object ends. */
  textClip?: Outline;
}

/** The page, or a group, soft mask, tile or Type 3 glyph on it. */
export interface Surface {
  page: Page;
  defs: Defs;
  layer: Layer;
  state: State;
  /** The part that can be seen. */
  view: Box;
  /** What marks must stay within; set where the coordinates are the page's. */
  fence?: Box;
  /** The space that patterns are fixed to. */
  base: Matrix;
  /** The length of 1 pt of the page. */
  pt: number;
  /** Set where colour operators are ignored, as in an uncoloured pattern. */
  uncolored?: boolean;
  /** Set in a tile that touches its neighbours. */
  abutting?: boolean;
  /** The interpreter, for the parts that hold operators of their own. */
  run(surface: Surface, operators: Operators): void;
}

/** PDF's default; SVG's is 4. */
export const MITER_LIMIT = 10;

export function initialState(matrix: Matrix, visible: Box): State {
  return {
    matrix,
    visible,
    clips: [],
    fill: BLACK,
    stroke: BLACK,
    fillAlpha: 1,
    strokeAlpha: 1,
    lineWidth: 1,
    cap: 0,
    join: 0,
    miterLimit: MITER_LIMIT,
    dash: [],
    dashPhase: 0,
    fontSize: 0,
    charSpacing: 0,
    wordSpacing: 0,
    textScale: 1,
    leading: 0,
    rise: 0,
    textMode: 0,
    textMatrix: IDENTITY,
    lineMatrix: IDENTITY,
  };
}

export const NO_EFFECTS: Effects = { clips: [], mask: undefined, blend: undefined, filter: undefined };

/** No less than the most that a matrix enlarges a length by. */
export function maxScale([a, b, c, d]: Matrix): number {
  return (Math.hypot(a + d, b - c) + Math.hypot(a - d, b + c)) / 2;
}
