/** Reads a formula that matplotlib has set as the one line that it was written as. */
import type { Box } from "../../model/geometry.js";
import { transformBox } from "../../model/geometry.js";
import { formatNumber } from "../svg/geometry/lengths.js";
import { parseTransform } from "../svg/geometry/transforms.js";
import { computedStyle } from "../svg/tree/computed.js";
import type { Element } from "../svg/tree/dom.js";
import { elementsOf, parentOf } from "../svg/tree/dom.js";
import { mathtextSource } from "../svg/tree/mathtext.js";
import type { Line, Run } from "../svg/text/lines.js";

/** The size of mathtext's fractions and scripts, and how near its baseline a glyph of full size is, in em. */
const SCRIPT_SIZE = 0.7;
const ON_BASELINE = 0.15;

function sizeOf({ style }: Run): number {
  return Number(style["font-size"]);
}

/** The file does not say how the text was aligned, but its place in the figure mostly does. */
function anchorOf(formula: Element, box: Box): number {
  const owner = parentOf(parentOf(formula) ?? formula);
  const kind = owner?.attribs.id ?? "";
  if (kind.startsWith("legend")) return 0;
  const tick = kind.startsWith("ytick") && elementsOf(owner!).find(({ name }) => name === "use");
  if (!tick) return 0.5;
  return transformBox(parseTransform(formula.attribs.transform), box).x < Number(tick.attribs.x) ? 1 : 0;
}

/** `glyphs` are the text's lines as they stand, and `box` their bounds. Undefined for text of any other kind. */
export function mathtextLine(text: Element, glyphs: Line[], box: Box): Line | undefined {
  const formula = parentOf(text)!;
  const source = mathtextSource(formula);
  if (source === undefined) return undefined;
  const all = glyphs.flatMap(({ runs }) => runs).filter((run) => run.text.trim() !== "");
  // Radicals and large delimiters are scaled to fit, so their size says nothing.
  const letters = all.filter(({ style }) => !/STIXSize|cmex/.test(style["font-family"]!));
  const largest = Math.max(...(letters.length > 0 ? letters : all).map(sizeOf));
  const main = letters.find((run) => sizeOf(run) === largest && Math.abs(run.y) < ON_BASELINE * largest);
  const style = {
    ...computedStyle(text),
    "font-size": formatNumber(main ? largest : largest / SCRIPT_SIZE),
    "font-weight": /\\(math)?bf|\\bold/.test(source) ? "400" : (main?.style["font-weight"] ?? "400"),
  };
  const [anchor, y] = [anchorOf(formula, box), main?.y ?? 0];
  const run = { text: source, style, dx: 0, y, level: y, opacity: 1, decoration: "" };
  return { x: box.x + anchor * box.width, anchor, runs: [run] };
}
