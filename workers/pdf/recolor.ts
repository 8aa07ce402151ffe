/** Replaces the black ink of a PDF page, in its content and in the forms and patterns that it draws. */
import type { PDFPageLeaf } from "@cantoo/pdf-lib";
import { PDFArray, PDFDict, PDFName } from "@cantoo/pdf-lib";
import { channels } from "../../model/color.js";
import type { Color, Pdf } from "../../model/drawing.js";
import { BLACK } from "../../model/drawing.js";
import { round } from "../../model/geometry.js";
import { replaceOperations, rewritePage, withContent } from "./operations.js";
import { pageText } from "./streams.js";

const DEVICE_SPACES: Record<string, string> = { g: "/DeviceGray", rg: "/DeviceRGB", k: "/DeviceCMYK" };

/** The spaces in which zeros are black. In a Separation or an Indexed space they need not be. */
const PLAIN_SPACE = /^\/(Device(Gray|RGB|CMYK)|Cal(Gray|RGB)|ICCBased)$/;

/** The space that is added to the resources for uncoloured patterns in the ink. */
const RGB_PATTERN = "FigtexRgbPattern";

function isBlack(operands: string[]): boolean {
  const values = operands.map(Number).join();
  return values === "0" || values === "0,0,0" || values === "0,0,0,1";
}

/** `isPlain` says whether a named colour space is one in which zeros are black, or patterns in one. */
export function recolorContent(content: string, rgb: string, isPlain: (space: string) => boolean): string {
  const saved: Record<string, string>[] = [];
  let spaces: Record<string, string> = {};
  return replaceOperations(content, ({ operator, operands }) => {
    const name = operator.toLowerCase();
    const [cs, rg] = operator === name ? ["cs", "rg"] : ["CS", "RG"];
    const space = spaces[cs];
    if (operator === "q") saved.push({ ...spaces });
    else if (operator === "Q") spaces = saved.pop() ?? spaces;
    else if (name === "cs") spaces[cs] = operands[0] ?? "";
    else if (Object.hasOwn(DEVICE_SPACES, name)) {
      spaces[cs] = DEVICE_SPACES[name]!;
      if (isBlack(operands)) return `${rgb} ${rg}`;
    } else if ((name === "sc" || name === "scn") && space) {
      const pattern = operands.at(-1)?.startsWith("/") ? operands.at(-1) : undefined;
      if (isPlain(space) && isBlack(pattern ? operands.slice(0, -1) : operands))
        return pattern ? `/${RGB_PATTERN} ${cs} ${rgb} ${pattern} ${operator}` : `${rgb} ${rg}`;
      // An earlier replacement changed the space, so it is named again for colours that stay.
      return `${space} ${cs} ${operands.join(" ")} ${operator}`;
    }
    return undefined;
  });
}

function isPlainSpace(space: unknown): boolean {
  if (!(space instanceof PDFArray)) return PLAIN_SPACE.test(String(space));
  const [family, base] = [space.lookup(0), space.lookup(1)];
  if (family !== PDFName.of("Pattern")) return PLAIN_SPACE.test(String(family));
  return PLAIN_SPACE.test(String(base instanceof PDFArray ? base.lookup(0) : base));
}

/** A colour as the operands of `rg`. */
export function rgbOperands(color: Color): string {
  return channels(color)
    .slice(0, 3)
    .map((channel) => round(channel, 4))
    .join(" ");
}

/** The page's content with `ink` for black. The forms in its resources are changed in place. */
export function recolorPage(page: PDFPageLeaf, ink: Color): string {
  if (ink === BLACK) return pageText(page);
  const rgb = rgbOperands(ink);
  return rewritePage(page, (content, { resources, inherits }) => {
    const found = resources?.lookup(PDFName.of("ColorSpace"));
    const table = found instanceof PDFDict ? found : undefined;
    const isPlain = (name: string): boolean => isPlainSpace(table?.lookup(PDFName.of(name.slice(1))) ?? name);
    // The black that content starts in is spelled out, to be replaced like any other.
    const recolored = recolorContent(inherits ? content : `0 g 0 G\n${content}`, rgb, isPlain);
    if (recolored.includes(RGB_PATTERN))
      table?.set(PDFName.of(RGB_PATTERN), page.context.obj(["Pattern", "DeviceRGB"]));
    return recolored;
  });
}

/** The item's PDF, with `ink` for the black of its page. */
export function recoloredData(item: Pdf, ink: Color): Promise<Uint8Array> {
  return withContent(item, (page) => recolorPage(page, ink));
}
