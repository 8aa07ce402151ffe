/** Reads a `text` element as a browser lays it out: lines, each of runs in one style. Lengths are user units. */
import type { Box } from "../../../model/geometry.js";
import { transformBox, unionOf } from "../../../model/geometry.js";
import type { FontSettings } from "../fonts/installed.js";
import type { Heights } from "../fonts/metrics.js";
import { FontMetrics } from "../fonts/metrics.js";
import type { TextBounds } from "../geometry/bounds.js";
import { ANCHORS, isShownSpan, ownBaseline, positionsOf, raiseOf } from "./positions.js";
import { settleSpaces } from "./runs.js";
import type { Computed } from "../tree/computed.js";
import { computedStyle, inherit } from "../tree/computed.js";
import type { Element } from "../tree/dom.js";
import { isText } from "../tree/dom.js";

export interface Run {
  text: string;
  style: Computed;
  /** The gap before it. */
  dx: number;
  /** Its alphabetic baseline. */
  y: number;
  /** The y that the text names, which `dominant-baseline` puts another baseline on. */
  level: number;
  /** That of the spans round it; the element's own is not counted. */
  opacity: number;
  decoration: string;
}

/** Runs that are anchored together: what SVG calls a text chunk. */
export interface Line {
  x: number;
  /** The share of its width that lies before `x`. */
  anchor: number;
  runs: Run[];
}

/** What the spans round a character give it. `drop` is from the y that is named to the alphabetic baseline. */
type Look = Pick<Run, "style" | "opacity" | "decoration"> & { drop: number; holder: Element };

/** A letter with a place of its own still belongs to its word if it is this near, in em. */
const KERNING = 0.15;

/** From the lines of vertical text, which run down the page, to its user units. */
export const QUARTER_TURN = [0, 1, -1, 0, 0, 0] as const;

function baselineDrop(baseline: string, { ascent, descent, xHeight }: Heights): number {
  if (baseline === "middle") return xHeight / 2;
  if (baseline === "central") return (ascent - descent) / 2;
  if (baseline === "hanging") return 0.8 * ascent;
  if (baseline === "mathematical") return ascent / 2;
  if (baseline === "text-before-edge") return ascent;
  return baseline === "text-after-edge" || baseline === "ideographic" ? -descent : 0;
}

export function isVertical(style: Computed): boolean {
  return /^(tb|vertical)/.test(style["writing-mode"]!);
}

function charactersOf(text: Element, metrics: FontMetrics): [string, Look][] {
  const characters: [string, Look][] = [];
  const visit = (holder: Element, style: Computed, above: Omit<Look, "style" | "holder">): void => {
    const { attribs } = holder;
    const heights = metrics.heights(style);
    const own = {
      drop: above.drop - raiseOf(attribs["baseline-shift"], style, heights),
      opacity: holder === text ? 1 : above.opacity * Number(attribs.opacity ?? 1),
      decoration: `${above.decoration} ${attribs["text-decoration"] ?? ""}`.replace("none", "").trim(),
    };
    const named = ownBaseline(holder) ?? style["dominant-baseline"]!;
    const baseline = named === "auto" && isVertical(style) ? "central" : named;
    const look = { ...own, style, holder, drop: own.drop + baselineDrop(baseline, heights) };
    for (const child of holder.children) {
      if (isText(child)) for (const character of child.data) characters.push([character, look]);
      else if (isShownSpan(child)) visit(child, inherit(style, child.attribs), own);
    }
  };
  visit(text, computedStyle(text), { drop: 0, opacity: 1, decoration: "" });
  return characters;
}

function anchorOf(style: Computed): number {
  const share = Math.max(0, ANCHORS.indexOf(style["text-anchor"]!)) / 2;
  return style.direction === "rtl" ? 1 - share : share;
}

function looksAlike(run: Run, look: Look): boolean {
  if (run.opacity !== look.opacity || run.decoration !== look.decoration) return false;
  return (
    run.style === look.style || Object.keys(run.style).every((key) => run.style[key] === look.style[key])
  );
}

function widthOf({ runs }: Line, metrics: FontMetrics): number {
  return runs.reduce((sum, { dx, text, style }) => sum + dx + metrics.advance(text, style), 0);
}

/** Vertical text is read as if it were turned a quarter back. White space is settled in place. */
export function linesOf(text: Element, metrics: FontMetrics): Line[] {
  const keepsSpaces = text.attribs["xml:space"] === "preserve";
  settleSpaces(text);
  const vertical = isVertical(computedStyle(text));
  const positions = positionsOf(text).map(({ x, y, dx = 0, dy = 0 }) =>
    vertical ? { x: y, y: x && -x, dx: dy, dy: -dx } : { x, y, dx, dy },
  );
  const lines: Line[] = [];
  let level = 0;
  let previous: Look | undefined;
  charactersOf(text, metrics).forEach(([character, look], index) => {
    const { x, y, dy } = positions[index]!;
    let { dx } = positions[index]!;
    let line = lines.at(-1);
    const along = (y ?? level) + dy === level;
    level = (y ?? level) + dy;
    if (!line || x !== undefined || y !== undefined) {
      const pen = line ? line.x + widthOf(line, metrics) : 0;
      const near = Math.abs((x ?? pen) + dx - pen) < KERNING * Number(look.style["font-size"]);
      const kerned = along && near && line?.anchor === 0 && previous?.holder === look.holder;
      if (!kerned) lines.push((line = { x: (x ?? pen) + dx, anchor: anchorOf(look.style), runs: [] }));
      dx = 0;
    } else if (previous?.holder === look.holder && Math.abs(dx) < KERNING * Number(look.style["font-size"])) {
      dx = 0;
    }
    const { style, opacity, decoration, drop } = look;
    const run = line!.runs.at(-1);
    if (run && dx === 0 && run.y === level + drop && looksAlike(run, look)) run.text += character;
    else line!.runs.push({ text: character, style, dx, y: level + drop, level, opacity, decoration });
    previous = look;
  });
  // The line breaks of the file, between the spans, would push a label off its anchor.
  if (!keepsSpaces) for (const { runs } of lines) runs.at(-1)!.text = runs.at(-1)!.text.replace(/ $/, "");
  return lines.filter(({ runs }) => runs.some((run) => run.text.trim() !== ""));
}

/** The box round the lines in their own fonts. */
export function boundsOf(lines: Line[], metrics: FontMetrics): Box | undefined {
  return unionOf(
    lines.flatMap((line) => {
      const width = widthOf(line, metrics);
      return line.runs.map(({ style, y }) => {
        const { ascent, descent } = metrics.heights(style);
        return { x: line.x - line.anchor * width, y: y - ascent, width, height: ascent + descent };
      });
    }),
  );
}

/** Measures `text` elements as a browser's `getBBox` does, and leaves them as they are. */
export function textBounds(settings: FontSettings): TextBounds {
  const metrics = new FontMetrics(settings);
  return (text) => {
    const copy = Object.assign(text.cloneNode(true), { parent: text.parent });
    const box = boundsOf(linesOf(copy, metrics), metrics);
    return box && isVertical(computedStyle(text)) ? transformBox(QUARTER_TURN, box) : box;
  };
}
