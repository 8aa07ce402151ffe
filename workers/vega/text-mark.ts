/** Teaches Vega's text mark the real sizes. Vega takes every line to be one em high, which a fraction is not. */
import type { SceneItem } from "./internals.js";
import { internals } from "./internals.js";
import type { TextSizes } from "./sizes.js";

const { Marks, textMetrics, fontSize, lineHeight } = internals;
const { bound, attr } = Marks.text;

/** The share of a line's height that Vega puts above its baseline. */
const ASCENT = 0.8;
/** The least room between two lines, in px. */
const LINE_GAP = 1;

/** How far a typeset text reaches past Vega's box, and how far down it moves to keep its aligned edge. */
function excessOf(item: SceneItem, sizes: TextSizes): { over: number; under: number; shift: number } {
  const em = fontSize(item);
  const lines = sizes.lines(item);
  const over = Math.max(0, (lines[0]?.ascent ?? 0) - Math.round(ASCENT * em));
  const under = Math.max(0, (lines.at(-1)?.descent ?? 0) - em + Math.round(ASCENT * em));
  const { baseline = "" } = item;
  const shift = baseline.endsWith("top") ? over : baseline.endsWith("bottom") ? -under : 0;
  return { over, under, shift: baseline === "middle" ? (over - under) / 2 : shift };
}

/** TeX cut short would not compile, and tall lines must not run into each other. */
function makeRoom(item: SceneItem, sizes: TextSizes): void {
  item.limit = 0;
  sizes.lines(item).forEach(({ ascent }, index, lines) => {
    if (index > 0)
      item.lineHeight = Math.max(lineHeight(item), lines[index - 1]!.descent + LINE_GAP + ascent);
  });
}

function lowered(item: SceneItem, by: number): SceneItem {
  return Object.assign(Object.create(item) as SceneItem, { dy: (item.dy ?? 0) + by });
}

/** Holds for every view in this process from now on; a process draws one chart at a time. */
export function measureWith(sizes: TextSizes): void {
  const heights = new WeakMap<SceneItem, number>();
  textMetrics.height = (item) => heights.get(item) ?? fontSize(item);
  textMetrics.width = (item, text) => sizes.line(item, text).width;
  Marks.text.attr = (emit, item) =>
    attr(emit, sizes.isTypeset(item) ? lowered(item, excessOf(item, sizes).shift) : item);
  Marks.text.bound = (bounds, item, upright) => {
    if (!sizes.isTypeset(item)) return cutBound(bounds, item, upright);
    makeRoom(item, sizes);
    const { over, under, shift } = excessOf(item, sizes);
    const em = fontSize(item);
    const height = em + over + under;
    const standIn = lowered(item, shift + Math.round(ASCENT * height) - Math.round(ASCENT * em) - over);
    heights.set(standIn, height);
    return bound(bounds, standIn, upright);
  };
}

/** Plain text that the spec gives a limit is drawn no wider than that. */
const cutBound: typeof bound = (bounds, item, upright) => {
  const { width } = textMetrics;
  const { limit = 0 } = item;
  if (limit > 0) textMetrics.width = (...given) => Math.min(limit, width(...given));
  bound(bounds, item, upright);
  textMetrics.width = width;
  return bounds;
};
