import type { Drawing, Pdf } from "../../model/drawing.js";
import { canvasOf, frame } from "../../model/drawing.js";
import { Problem } from "../../model/problem.js";
import { cropBox } from "../ink/search.js";
import type { TaskContext } from "../tasks/context.js";
import { mentions } from "./mentions.js";
import { PdfPage } from "./page.js";
import type { OpenPdf } from "./pdfium.js";
import { damagedPdf, withPdf } from "./pdfium.js";

export interface PdfPagesInput {
  data: Uint8Array;
  crop: boolean;
  scale?: number;
}

const ALT_CHARACTERS = 300;

export function checkPageCount({ pages }: Pick<OpenPdf, "pages">, limit: number): void {
  if (pages === 0) throw damagedPdf("it has no pages");
  if (pages <= limit) return;
  throw new Problem("too_large", `The document has ${pages} pages; the limit is ${limit}.`, {
    hint: "Split it, or raise FIGTEX_MAX_PAGES.",
  });
}

/** A drawing of the part `box` of a page. `baseline` is a y on the page. */
export function pdfDrawing(
  { data, page, box }: Omit<Pdf, "kind">,
  { alt, baseline, scale = 1 }: { alt: string; baseline?: number | undefined; scale?: number | undefined },
): Drawing {
  const below = baseline === undefined ? undefined : baseline - box.y;
  return frame([{ kind: "pdf", data, page, box }], canvasOf(box), { alt, baseline: below, scale });
}

/** One drawing for each page of a sound PDF. */
export async function pdfPages(input: PdfPagesInput, { settings }: TaskContext): Promise<Drawing[]> {
  const { crop, scale = 1 } = input;
  const { data, units } = mentions(input.data, "/UserUnit")
    ? await (await import("./geometry.js")).withoutUserUnits(input.data)
    : { ...input, units: [] };
  return withPdf(data, async (pdf) => {
    checkPageCount(pdf, settings.limits.pages);
    const drawings: Drawing[] = [];
    for (let index = 0; index < pdf.pages; index++) {
      await PdfPage.with(pdf, index, async (page) => {
        // A blank page has no ink to trim to, and keeps its size.
        const box = (crop && (await cropBox(page.render, page.box, page.whiteTextBounds()))) || page.box;
        const alt = page.text(ALT_CHARACTERS) || "Figure";
        drawings.push(pdfDrawing({ data, page: index, box }, { alt, scale: scale * (units[index] ?? 1) }));
      });
    }
    return drawings;
  });
}
