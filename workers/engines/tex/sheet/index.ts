/** The drawing of a fragment that TeX set on a roomy PDF page. */
import { PDFDict, PDFName } from "@cantoo/pdf-lib";
import type { Drawing, Group } from "../../../../model/drawing.js";
import { frame } from "../../../../model/drawing.js";
import { fragmentCanvas } from "../../../ink/canvas.js";
import type { PdfFragmentInput } from "../../../pdf/fragment.js";
import { pdfFragment } from "../../../pdf/fragment.js";
import { displayMatrix } from "../../../pdf/geometry.js";
import { loadPdf, pageText } from "../../../pdf/streams.js";
import { readContent } from "./content.js";
import { embeddedFont } from "./fonts.js";
import { inkOf } from "./ink.js";

/** A larger picture is smaller, and no slower, as the PDF that it is. */
const MOST_CONTENT = 30_000;
const MOST_BYTES = 1_000_000;

async function outlinesOf({ data, page: index = 0 }: PdfFragmentInput): Promise<Group[] | undefined> {
  const page = (await loadPdf(data)).getPage(index).node;
  const content = pageText(page);
  if (content.length > MOST_CONTENT || page.has(PDFName.of("Annots"))) return undefined;
  const fonts = new Map<string, ReturnType<typeof embeddedFont>>();
  return readContent(content, displayMatrix(page), (name) => {
    const table = page.Resources()!.lookup(PDFName.of("Font"), PDFDict);
    if (!fonts.has(name)) fonts.set(name, embeddedFont(table.lookup(PDFName.of(name.slice(1)), PDFDict)));
    return fonts.get(name)!;
  });
}

/**
 * Most such fragments are lines, fills and Type 1 text. As outlines they need no PDF renderer, to find
 * their ink or to export them. Anything more stays a PDF.
 */
export async function readSheet(input: PdfFragmentInput): Promise<Drawing> {
  const items = input.data.length > MOST_BYTES ? undefined : await outlinesOf(input).catch(() => undefined);
  return items ? frame(items, fragmentCanvas(input, inkOf(items)), input) : pdfFragment(input);
}
