/** Replaces the black ink of a PDF page, in its content and in the forms that it draws. */
import { deflateSync } from "node:zlib";
import type { PDFDocument, PDFPageLeaf } from "@cantoo/pdf-lib";
import { PDFArray, PDFDict, PDFName, PDFRawStream, PDFRef } from "@cantoo/pdf-lib";
import { channels } from "../../model/color.js";
import type { Color, Pdf } from "../../model/drawing.js";
import { BLACK } from "../../model/drawing.js";
import { round } from "../../model/geometry.js";
import { loadPdf, pageText, savePlain, streamText } from "./streams.js";

/** The start of a string, a comment, a hex string, a name, or a number or operator. */
const TOKEN = /\(|%[^\r\n]*|<[\da-f\s]*>|\/[^\s()<>[\]{}/%]*|[^\s()<>[\]{}/%]+/gi;

const DEVICE_SPACES: Record<string, string> = { g: "/DeviceGray", rg: "/DeviceRGB", k: "/DeviceCMYK" };

/** The spaces in which zeros are black. In a Separation or an Indexed space they need not be. */
const PLAIN_SPACE = /^\/(Device(Gray|RGB|CMYK)|Cal(Gray|RGB)|ICCBased)$/;

function stringEnd(content: string, from: number): number {
  let depth = 1;
  for (let at = from; at < content.length; at++) {
    if (content[at] === "\\") at++;
    else if (content[at] === "(") depth++;
    else if (content[at] === ")" && --depth === 0) return at + 1;
  }
  return content.length;
}

function inlineImageEnd(content: string, from: number): number {
  const end = /\sEI(?=\s[\s -~]{0,8}$|\s[\s -~]{8}|$)/g;
  end.lastIndex = from;
  return end.exec(content) ? end.lastIndex : content.length;
}

function isBlack(operands: string[]): boolean {
  const values = operands.map(Number).join();
  return values === "0" || values === "0,0,0" || values === "0,0,0,1";
}

/** `isPlain` says whether a named colour space is one in which zeros are black. */
export function recolorContent(content: string, rgb: string, isPlain: (space: string) => boolean): string {
  const token = new RegExp(TOKEN);
  const parts: string[] = [];
  const saved: Record<string, string>[] = [];
  let spaces: Record<string, string> = {};
  let operands: string[] = [];
  let [copied, start] = [0, 0];
  for (let match = token.exec(content); match; match = token.exec(content)) {
    const word = match[0];
    if (word === "(") token.lastIndex = stringEnd(content, token.lastIndex);
    if (word[0] === "%") continue;
    if (operands.length === 0) start = match.index;
    if (!/^[a-z'"]/i.test(word)) {
      operands.push(word);
      continue;
    }
    const operator = word.toLowerCase();
    const [cs, rg] = word === operator ? ["cs", "rg"] : ["CS", "RG"];
    const space = spaces[cs];
    let replacement: string | undefined;
    if (word === "ID") token.lastIndex = inlineImageEnd(content, token.lastIndex);
    else if (word === "q") saved.push({ ...spaces });
    else if (word === "Q") spaces = saved.pop() ?? spaces;
    else if (operator === "cs") spaces[cs] = operands[0] ?? "";
    else if (Object.hasOwn(DEVICE_SPACES, operator)) {
      spaces[cs] = DEVICE_SPACES[operator]!;
      if (isBlack(operands)) replacement = `${rgb} ${rg}`;
    } else if ((operator === "sc" || operator === "scn") && space) {
      // An earlier replacement changed the space, so it is named again for colours that stay.
      replacement =
        isPlain(space) && isBlack(operands) ? `${rgb} ${rg}` : `${space} ${cs} ${operands.join(" ")} ${word}`;
    }
    if (replacement) {
      parts.push(content.slice(copied, start), " ", replacement);
      copied = token.lastIndex;
    }
    operands = [];
  }
  return parts.join("") + content.slice(copied);
}

function plainSpaces(resources: PDFDict | undefined): (space: string) => boolean {
  return (space) => {
    const table = resources?.lookup(PDFName.of("ColorSpace"));
    const entry = table instanceof PDFDict ? table.lookup(PDFName.of(space.slice(1))) : undefined;
    return PLAIN_SPACE.test(String(entry instanceof PDFArray ? entry.lookup(0) : (entry ?? space)));
  };
}

/** Forms and tiling patterns. Soft masks are reached another way, and keep their black. */
function recolorResources(resources: PDFDict | undefined, rgb: string, done: Set<PDFRef>): void {
  for (const kind of ["XObject", "Pattern"]) {
    const table = resources?.lookup(PDFName.of(kind));
    for (const ref of table instanceof PDFDict ? table.values() : []) {
      const stream =
        ref instanceof PDFRef && !done.has(ref) && table instanceof PDFDict && table.context.lookup(ref);
      if (!(ref instanceof PDFRef && stream instanceof PDFRawStream && stream.dict.has(PDFName.of("BBox"))))
        continue;
      done.add(ref);
      const { dict } = stream;
      const own = dict.lookup(PDFName.of("Resources"));
      const inner = own instanceof PDFDict ? own : resources;
      const content = recolorContent(streamText(stream), rgb, plainSpaces(inner));
      dict.delete(PDFName.of("DecodeParms"));
      dict.set(PDFName.of("Filter"), PDFName.of("FlateDecode"));
      dict.context.assign(ref, PDFRawStream.of(dict, deflateSync(Buffer.from(content, "latin1"))));
      recolorResources(inner, rgb, done);
    }
  }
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
  const resources = page.Resources();
  recolorResources(resources, rgb, new Set());
  return `${rgb} rg ${rgb} RG\n${recolorContent(pageText(page), rgb, plainSpaces(resources))}`;
}

/** The item's PDF, with `ink` for the black of its page. */
export async function recoloredData({ data, page }: Pdf, ink: Color): Promise<Uint8Array> {
  if (ink === BLACK) return data;
  const document: PDFDocument = await loadPdf(data);
  const { node } = document.getPage(page);
  const content = document.context.stream(Buffer.from(recolorPage(node, ink), "latin1"));
  node.set(PDFName.of("Contents"), document.context.register(content));
  return savePlain(document);
}
