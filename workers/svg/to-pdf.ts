/** An SVG as a vector PDF, through Typst. */
import type { Color, Svg } from "../../model/drawing.js";
import type { WorkerSettings } from "../../model/settings.js";
import { runTypst } from "../engines/typst/compiler.js";
import { prepare } from "./draw/prepare.js";
import { invalidSvg } from "./faults.js";
import { inkedTree } from "./inline.js";

/** Typst makes no page with a shorter side, in pt. */
const MIN_PAGE_SIDE = 3;

async function trimPage(pdf: Uint8Array, { width, height }: Svg): Promise<Uint8Array> {
  const { PDFDocument } = await import("@cantoo/pdf-lib");
  const document = await PDFDocument.load(pdf, { updateMetadata: false });
  const page = document.getPage(0);
  page.translateContent(0, height - page.getHeight());
  page.setMediaBox(0, 0, width, height);
  return document.save();
}

/** One page of exactly the item's size, with live text kept as text. */
export async function svgToPdf(item: Svg, ink: Color, settings: WorkerSettings): Promise<Uint8Array> {
  const { markup } = await prepare(inkedTree(item, ink), settings);
  const size = `width: ${item.width}pt, height: ${item.height}pt`;
  const source = `#set document(date: none)
#set page(${size}, margin: 0pt, fill: none)
#place(top + left, image("figure.svg", ${size}, fit: "stretch"))`;
  const files = { "main.typ": source, "figure.svg": markup };
  const { compiler, document, errors } = runTypst({ main: "main.typ", files }, settings);
  if (!document)
    throw invalidSvg(
      `The SVG cannot be turned into PDF: ${errors[0]?.message}.`,
      "Ask for SVG or PNG instead.",
    );
  const pdf = compiler.pdf(document, { pdfTags: false });
  return Math.min(item.width, item.height) < MIN_PAGE_SIDE ? trimPage(pdf, item) : pdf;
}
