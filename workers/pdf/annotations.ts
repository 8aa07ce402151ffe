/** Makes notes, stamps and form fields part of their page, so that they go wherever it is placed. */
import type { OpenPdf, Pdfium } from "./pdfium.js";
import { heap, withMemory } from "./pdfium.js";

const LINK = 2;
const POPUP = 16;
const WIDGET = 20;
const HIDDEN = 2;
const RECTANGLE_BYTES = 16;

/** A rectangle and then an address, as PDFium lays them out in memory. */
type Link = Uint8Array;

function mapAnnotations<T>(lib: Pdfium, page: number, read: (annotation: number) => T): T[] {
  return Array.from({ length: lib.FPDFPage_GetAnnotCount(page) }, (_, index) => {
    const annotation = lib.FPDFPage_GetAnnot(page, index);
    try {
      return read(annotation);
    } finally {
      lib.FPDFPage_CloseAnnot(annotation);
    }
  });
}

function linkOf({ lib, document }: OpenPdf, annotation: number): Link[] {
  const action = lib.FPDFLink_GetAction(lib.FPDFAnnot_GetLink(annotation));
  const size = action && lib.FPDFAction_GetURIPath(document, action, 0, 0);
  if (!size) return [];
  return withMemory(lib, RECTANGLE_BYTES + size, (at) => {
    const text = at + RECTANGLE_BYTES;
    if (!lib.FPDFAnnot_GetRect(annotation, at)) return [];
    lib.FPDFAction_GetURIPath(document, action, text, size);
    return [heap(lib).slice(at, text + size)];
  });
}

function addLink(lib: Pdfium, page: number, link: Link): void {
  const annotation = lib.FPDFPage_CreateAnnot(page, LINK);
  withMemory(lib, link.length, (at) => {
    heap(lib).set(link, at);
    lib.FPDFAnnot_SetRect(annotation, at);
    lib.FPDFAnnot_SetURI(annotation, at + RECTANGLE_BYTES);
  });
  lib.FPDFPage_CloseAnnot(annotation);
}

/** Flattening reads the page's own boxes alone, and takes a page that inherits them for US Letter. */
function ownBoxes(lib: Pdfium, page: number): void {
  withMemory(lib, RECTANGLE_BYTES, (at) => {
    if (!lib.FPDF_GetPageBoundingBox(page, at)) return;
    const [left = 0, top = 0, right = 0, bottom = 0] = new Float32Array(heap(lib).buffer, at, 4);
    lib.FPDFPage_SetMediaBox(page, left, bottom, right, top);
    lib.FPDFPage_SetCropBox(page, left, bottom, right, top);
  });
}

/** Viewers draw a mark that comes without a picture of itself, and flattening would drop it. False if it is lost. */
function giveAppearance(lib: Pdfium, annotation: number): boolean {
  const unseen = [LINK, POPUP, WIDGET].includes(lib.FPDFAnnot_GetSubtype(annotation));
  if (unseen || lib.FPDFAnnot_GetFlags(annotation) & HIDDEN) return true;
  return lib.FPDFAnnot_HasKey(annotation, "AP") || lib.EPDFAnnot_GenerateAppearance(annotation);
}

/** Gives the number of annotations that could not be drawn. */
export function flattenAnnotations(pdf: OpenPdf, page: number): number {
  const { lib } = pdf;
  const kinds = mapAnnotations(lib, page, (annotation) => lib.FPDFAnnot_GetSubtype(annotation));
  if (kinds.every((kind) => kind === LINK || kind === POPUP)) return 0;
  const drawn = mapAnnotations(lib, page, (annotation) => giveAppearance(lib, annotation));
  const links = mapAnnotations(lib, page, (annotation) => linkOf(pdf, annotation)).flat();
  ownBoxes(lib, page);
  lib.FPDFPage_Flatten(page, 0);
  // Flattening removes every annotation, or none if none shows.
  if (lib.FPDFPage_GetAnnotCount(page) === 0) for (const link of links) addLink(lib, page, link);
  return drawn.filter((each) => !each).length;
}
