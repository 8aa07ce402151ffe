import { head } from "../../model/bytes.js";
import { readBytes } from "../../model/documents/contents.js";
import type { PdfDocument } from "../../model/documents/pictures.js";
import type { Compiled } from "../../model/drawing.js";
import { Problem, warning } from "../../model/problem.js";
import { flattenAnnotations } from "../pdf/annotations.js";
import { PdfPage } from "../pdf/page.js";
import { checkPageCount, pdfPages } from "../pdf/pages.js";
import { damagedPdf, savePdf, withPdf } from "../pdf/pdfium.js";
import { checkStreams } from "../pdf/streams.js";
import type { TaskContext } from "../tasks/context.js";

/** A user's PDF is written anew by PDFium, so that every later reader finds the same plain file. */
export async function compilePdf(document: PdfDocument, context: TaskContext): Promise<Compiled> {
  const given = readBytes(document, "");
  if (!head(given).includes("%PDF-")) {
    throw new Problem(
      "invalid_document",
      "The file is not a PDF, or is damaged: it does not start with %PDF-.",
      {
        pointer: "/contents",
        hint: "Check the document's type, and send the file as base64 or as a raw body.",
      },
    );
  }
  let lost = 0;
  const { data, repaired } = await withPdf(given, async (pdf) => {
    checkPageCount(pdf, context.settings.limits.pages);
    const sound = pdf.lib.FPDF_DocumentHasValidCrossReferenceTable(pdf.document);
    if (!sound && !head(given.subarray(-1024)).includes("%%EOF")) throw damagedPdf("its end is cut off");
    for (let index = 0; index < pdf.pages; index++)
      lost += await PdfPage.with(pdf, index, ({ page }) => flattenAnnotations(pdf, page));
    return { data: savePdf(pdf), repaired: !sound };
  });
  await checkStreams(data);
  const pages = await pdfPages({ data, crop: document.crop }, context);
  const warnings = repaired ? [warning("The PDF's cross-reference table is damaged, and was rebuilt.")] : [];
  if (lost > 0) {
    const hint = "Print the file to PDF in a viewer that shows them.";
    warnings.push(
      warning(`${lost} annotation(s) of the PDF have no appearance, and are left out.`, { hint }),
    );
  }
  return { pages, warnings, log: `PDFium read ${pages.length} page(s).\n` };
}
