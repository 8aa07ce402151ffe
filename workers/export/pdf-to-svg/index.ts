/** A PDF page as SVG markup. `read/` gets the page's operators from pdf.js; the rest draws them. */
import type { Pdf } from "../../../model/drawing.js";
import type { SvgOptions } from "./convert.js";

/**
 * An SVG fragment with its own definitions, in pt from the corner of the item's box and clipped to
 * it. The root that it goes into must declare the xlink namespace.
 */
export async function pdfToSvg(item: Pdf, options: SvgOptions): Promise<string> {
  // pdf.js is slow to load, and many processes never meet a PDF.
  const { convert } = await import("./convert.js");
  return convert(item, options);
}
