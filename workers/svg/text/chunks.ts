/**
 * Places each run of a line that mixes faces. The renderers shape a whole line in each of its faces:
 * they drop it where the faces' ligatures differ, and set all of it in a fallback font that covers it.
 */
import { advanceIn } from "../fonts/metrics.js";
import { formatNumber } from "../geometry/lengths.js";
import type { Element } from "../tree/dom.js";
import { createElement, elementsOf, setChildren, Text } from "../tree/dom.js";
import type { Position } from "./positions.js";
import { AXES, positionsOf, RIGHT_TO_LEFT } from "./positions.js";
import type { Run } from "./runs.js";

/** Characters of one run that follow each other without a jump. */
interface Piece extends Position {
  run: Run;
  text: string;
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
  const positions = positionsOf(text).values();
  for (const { attribs } of elementsOf(text)) for (const axis of AXES) delete attribs[axis];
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
    const advances = chunk.map((piece) => advanceIn(piece.run.face, piece.text, piece.run.style));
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
