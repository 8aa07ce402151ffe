/** Replaces the black ink of a PDF page, in its content and in the forms that it draws. */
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

function isBlack(operands: string[]): boolean {
  const values = operands.map(Number).join();
  return values === "0" || values === "0,0,0" || values === "0,0,0,1";
}

/** `isPlain` says whether a named colour space is one in which zeros are black. */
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
      // An earlier replacement changed the space, so it is named again for colours that stay.
      return isPlain(space) && isBlack(operands)
        ? `${rgb} ${rg}`
        : `${space} ${cs} ${operands.join(" ")} ${operator}`;
    }
    return undefined;
  });
}

function plainSpaces(resources: PDFDict | undefined): (space: string) => boolean {
  return (space) => {
    const table = resources?.lookup(PDFName.of("ColorSpace"));
    const entry = table instanceof PDFDict ? table.lookup(PDFName.of(space.slice(1))) : undefined;
    return PLAIN_SPACE.test(String(entry instanceof PDFArray ? entry.lookup(0) : (entry ?? space)));
  };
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
  const content = rewritePage(page, (text, resources) => recolorContent(text, rgb, plainSpaces(resources)));
  return `${rgb} rg ${rgb} RG\n${content}`;
}

/** The item's PDF, with `ink` for the black of its page. */
export function recoloredData(item: Pdf, ink: Color): Promise<Uint8Array> {
  return withContent(item, (page) => recolorPage(page, ink));
}
