import type { Pdf } from "../../model/drawing.js";
import { compose, translation } from "../../model/geometry.js";
import type { Viewport } from "../ink/search.js";
import { PdfPage } from "./page.js";
import { withPdf } from "./pdfium.js";

/** RGBA pixels of a PDF item, not premultiplied and not clipped to its box. The matrix acts on the item's pt. */
export function renderPdf({ data, page, box }: Pdf, viewport: Viewport): Promise<Uint8Array> {
  const matrix = compose(viewport.matrix, translation(-box.x, -box.y));
  return withPdf(data, (pdf) => PdfPage.with(pdf, page, (open) => open.render({ ...viewport, matrix })));
}
