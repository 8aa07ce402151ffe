/**
 * Places each run of a line that mixes faces. The renderers shape a whole line in each of its faces:
 * they drop it where the faces' ligatures differ, and set all of it in a fallback font that covers it.
 */
import { computedStyle } from "./computed.js";
import type { Element } from "./dom.js";
import { createElement, elementsOf, setChildren, Text, textOf } from "./dom.js";
import { openFace } from "./font-index.js";
import { formatNumber, parseLength, parseLengths } from "./lengths.js";
import type { Run } from "./text-runs.js";
import { viewportOf } from "./transforms.js";

const AXES = ["x", "y", "dx", "dy"] as const;
const RIGHT_TO_LEFT = /[\u0590-\u08ff]/;

type Position = Partial<Record<(typeof AXES)[number], number>>;

/** Characters of one run that follow each other without a jump. */
interface Piece extends Position {
  run: Run;
  text: string;
}

/** What the position attributes say for each character. Inner elements overrule outer ones. */
function positionsOf(text: Element, runs: Run[]): Position[] {
  const viewport = viewportOf(text);
  const positions: Position[] = [...textOf(text)].map(() => ({}));
  const lengths = new Map(runs.map((run) => [run.span, [...run.text].length]));
  let start = 0;
  for (const element of elementsOf(text)) {
    const em = Number(computedStyle(element)["font-size"]);
    const count = [...textOf(element)].length;
    for (const axis of AXES) {
      const percent = axis.endsWith("x") ? viewport.width : viewport.height;
      const values = parseLengths(element.attribs[axis], { em, percent }).slice(0, count);
      values.forEach((value, index) => (positions[start + index]![axis] = value));
      delete element.attribs[axis];
    }
    start += lengths.get(element) ?? 0;
  }
  return positions;
}

function advanceOf({ text, run: { face, style } }: Piece): number {
  const font = openFace(face);
  const em = Number(style["font-size"]);
  const spacing = (name: string): number => parseLength(style[name], { em }) ?? 0;
  const extra =
    spacing("letter-spacing") * [...text].length + spacing("word-spacing") * (text.split(" ").length - 1);
  return (font.layout(text).advanceWidth * em) / font.unitsPerEm + extra;
}

function canPlace(text: Element, runs: Run[]): boolean {
  const flat = elementsOf(text).every(({ name, attribs }) => name !== "textPath" && !attribs.textLength);
  const forwards = ({ style, text: characters }: Run): boolean =>
    /^(lr|horizontal)/.test(style["writing-mode"]!) &&
    style.direction === "ltr" &&
    !RIGHT_TO_LEFT.test(characters);
  return flat && runs.every(forwards);
}

export function placeRuns(text: Element, runs: Run[]): void {
  if (new Set(runs.map(({ face }) => face)).size < 2) return;
  if (!canPlace(text, runs)) {
    // Without ligatures the faces at least agree on the number of glyphs.
    for (const run of runs) setChildren(run.span, [new Text(run.text.replace(/f(?=[fijlt])/g, "f\u200c"))]);
    return;
  }
  const positions = positionsOf(text, runs).values();
  const chunks: Piece[][] = [];
  for (const run of runs) {
    for (const character of run.text) {
      const position: Position = positions.next().value ?? {};
      if (chunks.length === 0 || "x" in position || "y" in position) chunks.push([]);
      const last = chunks.at(-1)!.at(-1);
      if (last?.run === run && !position.dx && !position.dy) last.text += character;
      else chunks.at(-1)!.push({ ...position, run, text: character });
    }
    setChildren(run.span, []);
  }

  let [x, y] = [0, 0];
  for (const chunk of chunks) {
    const advances = chunk.map(advanceOf);
    const width = chunk.reduce((sum, { dx = 0 }, index) => sum + advances[index]! + (index > 0 ? dx : 0), 0);
    const anchor = chunk[0]!.run.style["text-anchor"];
    const shift = anchor === "middle" ? width / 2 : anchor === "end" ? width : 0;
    chunk.forEach((piece, index) => {
      x = (piece.x ?? x) + (piece.dx ?? 0);
      y = (piece.y ?? y) + (piece.dy ?? 0);
      const { span, style } = piece.run;
      const place = { x: formatNumber(x - shift), y: formatNumber(y), "text-anchor": "start" };
      const placed = createElement("tspan", { ...span.attribs, ...place, "font-size": style["font-size"]! }, [
        new Text(piece.text),
      ]);
      placed.parent = span;
      span.children.push(placed);
      x += advances[index]!;
    });
  }
}
