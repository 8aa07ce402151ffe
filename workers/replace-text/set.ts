/** Sets typeset runs side by side on their line, in the text's own user units. */
import type { Drawing, Item } from "../../model/drawing.js";
import { canvasOf, INK } from "../../model/drawing.js";
import type { Box, Matrix } from "../../model/geometry.js";
import { boxPath, transformBox } from "../../model/geometry.js";
import type { ChosenLine, Piece } from "./choose.js";
import { LABEL_SIZE, trimRun } from "./source.js";

/** A typeset run in its place. */
export interface Part {
  run: Piece;
  items: Item[];
  /** From the items' pt to the text's user units. */
  matrix: Matrix;
  /** The items' canvas, in pt. */
  canvas: Box;
}

/** TeX's space between words, in em. */
const SPACE = 0.325;

/** How far each decoration lies below the baseline, and how thick they are, in em. */
const DECORATIONS = { underline: 0.12, "line-through": -0.27, overline: -0.8 };
const RULE = 0.05;

function decorated({ items, width, height, depth }: Drawing, decoration: string): Item[] {
  const rules = Object.entries(DECORATIONS)
    .filter(([name]) => decoration.includes(name))
    .map(([, drop]): Item => {
      const y = height - depth + drop * LABEL_SIZE;
      return { kind: "path", d: boxPath({ x: 0, y, width, height: RULE * LABEL_SIZE }), fill: INK };
    });
  return rules.length === 0 ? items : [...items, ...rules];
}

/** The y of a label's top edge. A picture has no baseline, so its box is aligned as the text was. */
function topOf({ height, depth, fontsize }: Drawing, run: Piece, scale: number): number {
  const baseline = fontsize === undefined && depth === 0 ? run.style["dominant-baseline"]! : "";
  if (/^(middle|central|mathematical)$/.test(baseline)) return run.level - (height * scale) / 2;
  if (/^(hanging|text-before-edge)$/.test(baseline)) return run.level;
  return run.y - (height - depth) * scale;
}

export function setLine({ x, anchor, runs }: ChosenLine, drawings: ReadonlyMap<Piece, Drawing>): Part[] {
  const starts: [Piece, Drawing, number][] = [];
  let pen = 0;
  for (const run of runs) {
    const em = Number(run.style["font-size"]);
    const { before, after } = trimRun(run.text);
    const drawing = drawings.get(run);
    pen += run.dx + before * SPACE * em;
    if (drawing && run.style.visibility === "visible" && em > 0) starts.push([run, drawing, pen]);
    pen += ((drawing?.width ?? 0) * em) / LABEL_SIZE + after * SPACE * em;
  }
  return starts.map(([run, drawing, start]) => {
    const scale = Number(run.style["font-size"]) / LABEL_SIZE;
    const matrix: Matrix = [scale, 0, 0, scale, x - anchor * pen + start, topOf(drawing, run, scale)];
    return { run, matrix, items: decorated(drawing, run.decoration), canvas: canvasOf(drawing) };
  });
}

export function boxOfPart({ matrix, canvas }: Part): Box {
  return transformBox(matrix, canvas);
}
