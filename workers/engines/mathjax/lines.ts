/** Makes lines of pieces and stacks them, as TeX does with a ragged paragraph. Lengths are em. */
import type { Piece } from "./typesetter.js";

export type Sized = Omit<Piece, "element">;

export interface Block<Part> {
  /** Each piece with its origin, from the block's top left. */
  placed: { piece: Part; x: number; y: number }[];
  width: number;
  height: number;
  /** The last line's. */
  baseline: number;
}

/** LaTeX's at 12 pt. */
const BASELINE_SKIP = 14.5 / 12;
const LINE_SKIP = 1 / 12;
const DISPLAY_SKIP = 0.3 * BASELINE_SKIP;

interface Line<Part> {
  pieces: Part[];
  /** More room above it. */
  skip: number;
}

function widthOf(pieces: Sized[]): number {
  return pieces.reduce((sum, { width }) => sum + width, 0);
}

function most(lengths: number[]): number {
  return lengths.reduce((largest, length) => Math.max(largest, length), 0);
}

function breakLines<Part extends Sized>(pieces: Part[], limit: number): Line<Part>[] {
  const lines: Line<Part>[] = [];
  let open: Part[] = [];
  let [skip, width] = [0, 0];
  const close = (count: number, below = 0): void => {
    const ended = open.slice(0, count);
    lines.push({ pieces: ended.slice(0, ended.findLastIndex(({ role }) => role !== "space") + 1), skip });
    open = open.slice(count + 1);
    [skip, width] = [below, widthOf(open)];
  };
  for (const piece of pieces) {
    const { role } = piece;
    if (role === "line") close(open.length, piece.skip);
    else if (role === "paragraph" || role === "display") {
      if (open.some((each) => each.role === "box")) close(open.length);
      [open, width] = [[], 0];
      if (role === "paragraph") continue;
      lines.push({ pieces: [piece], skip: skip + DISPLAY_SKIP });
      skip = DISPLAY_SKIP;
    } else if (role === "box" || open.length > 0 || lines.length === 0) {
      open.push(piece);
      width += piece.width;
      const space =
        role === "box" && width > limit ? open.findLastIndex((each) => each.role === "space") : -1;
      if (space > 0) close(space);
    }
  }
  // A lone line keeps the spaces at its end, as a box does.
  if (lines.length === 0 && limit === Infinity) return [{ pieces: open, skip }];
  if (open.length > 0 || lines.length === 0) close(open.length);
  return lines;
}

/** `limit` is the width at which lines wrap. */
export function stackLines<Part extends Sized>(pieces: Part[], limit = Infinity): Block<Part> {
  const lines = breakLines(pieces, limit);
  const widths = lines.map((line) => widthOf(line.pieces));
  const width = most(widths);
  const placed: Block<Part>["placed"] = [];
  let [baseline, depth] = [0, 0];
  for (const [index, line] of lines.entries()) {
    const height = most(line.pieces.map((piece) => piece.height));
    const leading = BASELINE_SKIP * (most(line.pieces.map(({ style }) => style.size)) || 1);
    baseline +=
      index === 0 ? height : line.skip + (depth + height > leading ? depth + height + LINE_SKIP : leading);
    depth = most(line.pieces.map((piece) => piece.depth));
    const last = line.pieces.at(-1);
    let x = (width - widths[index]!) * (last?.role === "display" ? 0.5 : (last?.style.align ?? 0));
    for (const piece of line.pieces) {
      placed.push({ piece, x, y: baseline });
      x += piece.width;
    }
  }
  return { placed, width, height: baseline + depth, baseline };
}
