/** The last resort for a page that pdf.js cannot read in full: PDFium's pixels. */
import type { Pdf } from "../../../model/drawing.js";
import { invert, scaling } from "../../../model/geometry.js";
import { defineBitmap } from "./bitmaps.js";
import type { Defs } from "./defs.js";
import { transform, use } from "./markup.js";
import { RGBA } from "./read/bitmap.js";

/** Pixels a pt. */
const DENSITY = 5;
const MOST_PIXELS = 12e6;

export async function pageImage(item: Pdf, defs: Defs): Promise<string> {
  const { box } = item;
  const density = Math.min(DENSITY, Math.sqrt(MOST_PIXELS / (box.width * box.height)));
  const [width, height] = [Math.ceil(box.width * density), Math.ceil(box.height * density)];
  const matrix = scaling(width / box.width, height / box.height);
  const { renderPdf } = await import("../../pdf/render.js");
  const data = await renderPdf(item, { matrix, width, height });
  const id = defineBitmap(defs, item, () => ({ kind: RGBA, width, height, data }));
  return (await defs.markup()) + use(id, { transform: transform(invert(matrix)) });
}
