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

/** Text rendering modes. */
const [FILLED, STROKED, FILLED_AND_STROKED, UNSEEN] = ["0", "1", "2", "3"];

/** The second step of a text object: the strokes of what is both filled and stroked, and nothing else. */
function strokesOfText(object: string): string {
  const strokes = replaceOperations(object, ({ operator, operands }) =>
    operator === "Tr" ? `${operands[0] === FILLED_AND_STROKED ? STROKED : UNSEEN} Tr` : undefined,
  );
  return `${UNSEEN} Tr ${strokes}`;
}

function inTwoSteps(content: string): string {
  if (!SETS_PATTERN_STROKE.test(content)) return content;
  const saved: boolean[] = [];
  let patterned = false;
  let pathStart: number | undefined;
  let text: { start: number; mode?: string; split?: boolean } | undefined;
  return replaceOperations(content, ({ operator, operands, start, end }) => {
    const path = pathStart;
    pathStart = PATH_OPERATORS.has(operator) ? (path ?? start) : undefined;
    if (operator === "q") saved.push(patterned);
    else if (operator === "Q") patterned = saved.pop() ?? false;
    else if (/^(SCN?|G|RG|K)$/.test(operator)) patterned = operands.at(-1)?.startsWith("/") ?? false;
    else if (operator === "BT") text = { start };
    else if (patterned && path !== undefined && Object.hasOwn(FILL_AND_STROKE, operator)) {
      return FILL_AND_STROKE[operator]!.join(` ${content.slice(path, start)} `);
    } else if (operator === "Tr" && text) {
      text.mode = operands[0];
      if (!patterned || text.mode !== FILLED_AND_STROKED) return undefined;
      text.split = true;
      return `${FILLED} Tr`;
    } else if (operator === "ET" && text?.split) {
      return `ET ${strokesOfText(content.slice(text.start, end))} ${text.mode} Tr`;
    }
    return undefined;
  });
}

/** The item's PDF as PDFium should be given it. */
export function withStrokesOnTop(item: Pdf): Promise<Uint8Array> {
  return withContent(item, (page) => rewritePage(page, inTwoSteps));
}
