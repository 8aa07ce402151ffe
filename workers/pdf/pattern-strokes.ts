/**
 * PDFium paints a gradient or a pattern before a plain colour, whichever is the fill, so such a stroke
 * ends up under its own fill. Filling and stroking in two steps keeps their order.
 */
import type { Pdf } from "../../model/drawing.js";
import { replaceOperations, rewritePage, withContent } from "./operations.js";

const FILL_AND_STROKE: Record<string, [fill: string, stroke: string]> = {
  B: ["f", "S"],
  "B*": ["f*", "S"],
  b: ["f", "s"],
  "b*": ["f*", "s"],
};

const PATH_OPERATORS = new Set(["m", "l", "c", "v", "y", "h", "re"]);
const SETS_PATTERN_STROKE = /\/[^\s/]{1,127}\s+SCN\b/;

function inTwoSteps(content: string): string {
  if (!SETS_PATTERN_STROKE.test(content)) return content;
  const saved: boolean[] = [];
  let patterned = false;
  let pathStart: number | undefined;
  let text: { start: number; mode?: { start: number; end: number } } | undefined;
  return replaceOperations(content, ({ operator, operands, start, end }) => {
    const path = pathStart;
    pathStart = PATH_OPERATORS.has(operator) ? (path ?? start) : undefined;
    if (operator === "q") saved.push(patterned);
    else if (operator === "Q") patterned = saved.pop() ?? false;
    else if (/^(SCN?|G|RG|K)$/.test(operator)) patterned = operands.at(-1)?.startsWith("/") ?? false;
    else if (operator === "BT") text = { start };
    else if (patterned && path !== undefined && Object.hasOwn(FILL_AND_STROKE, operator)) {
      return FILL_AND_STROKE[operator]!.join(` ${content.slice(path, start)} `);
    } else if (patterned && text && !text.mode && operator === "Tr" && operands[0] === "2") {
      text.mode = { start, end };
      return "0 Tr";
    } else if (operator === "ET" && text?.mode) {
      return `ET ${content.slice(text.start, text.mode.start)} 1 Tr ${content.slice(text.mode.end, end)} 2 Tr`;
    }
    return undefined;
  });
}

/** The item's PDF as PDFium should be given it. */
export function withStrokesOnTop(item: Pdf): Promise<Uint8Array> {
  return withContent(item, (page) => rewritePage(page, inTwoSteps));
}
