import type { Drawing } from "../../model/drawing.js";
import type { Box } from "../../model/geometry.js";
import { contains, grow, intersection } from "../../model/geometry.js";
import { Problem } from "../../model/problem.js";
import type { Fragment } from "../ink/canvas.js";
import { FRAGMENT_MARGIN, fragmentCanvas } from "../ink/canvas.js";
import { findInk } from "../ink/search.js";
import { PdfPage } from "./page.js";
import { pdfDrawing } from "./pages.js";
import { withPdf } from "./pdfium.js";

/** PDFium's bounds of an object leave out some of its anti-aliasing and its mitres. */
const BOUNDS_SLACK = 3;

export interface PdfFragmentInput extends Fragment {
  data: Uint8Array;
  page?: number;
}

async function inkOn(page: PdfPage): Promise<Box | undefined> {
  const bounds = page.contentBounds();
  const area = bounds && intersection(grow(bounds, BOUNDS_SLACK), page.box);
  const ink = area && (await findInk(page.render, area, "paint"));
  // A shading's bounds are the whole page, where the coarse pass could miss small things.
  const loose =
    ink && area.width * area.height > 1e6 && ink.width * ink.height < (area.width * area.height) / 16;
  const exact = loose ? await findInk(page.render, intersection(grow(ink, 30), area)!, "paint") : ink;
  const offPage = bounds && !area;
  const cutOff = exact && !contains(grow(page.box, -1), exact);
  if (!offPage && !cutOff) return exact;
  throw new Problem(
    "invalid_document",
    `The fragment draws more than ${FRAGMENT_MARGIN} pt outside its own box.`,
    {
      pointer: "/contents",
      hint: "Check its overlays and negative spaces, or send it as a complete document.",
    },
  );
}

/** The drawing of a fragment that was set on a roomy page. */
export function pdfFragment({ data, page = 0, ...fragment }: PdfFragmentInput): Promise<Drawing> {
  return withPdf(data, (pdf) =>
    PdfPage.with(pdf, page, async (open) =>
      pdfDrawing({ data, page, box: fragmentCanvas(fragment, await inkOn(open)) }, fragment),
    ),
  );
}
