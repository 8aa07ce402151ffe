/** Reading a PDF's content streams with pdf-lib. */
import { constants, inflateSync } from "node:zlib";
import type { PDFObject, PDFPageLeaf } from "@cantoo/pdf-lib";
import {
  decodePDFRawStream,
  ParseSpeeds,
  PDFArray,
  PDFDocument,
  PDFName,
  PDFRawStream,
} from "@cantoo/pdf-lib";
import { damagedPdf } from "./pdfium.js";

export function loadPdf(data: Uint8Array): Promise<PDFDocument> {
  return PDFDocument.load(data, { updateMetadata: false, parseSpeed: ParseSpeeds.Fastest });
}

export function savePlain(document: PDFDocument): Promise<Uint8Array> {
  return document.save({
    useObjectStreams: false,
    addDefaultPage: false,
    objectsPerTick: Infinity,
    updateFieldAppearances: false,
  });
}

/** A stream's bytes, one character each. */
export function streamText(stream: PDFRawStream): string {
  const flate =
    stream.dict.get(PDFName.of("Filter")) === PDFName.of("FlateDecode") &&
    !stream.dict.has(PDFName.of("DecodeParms"));
  const bytes = flate
    ? inflateSync(stream.contents, { finishFlush: constants.Z_SYNC_FLUSH })
    : Buffer.from(decodePDFRawStream(stream).decode());
  return bytes.toString("latin1");
}

/** All of a page's content, which may be split over several streams. */
export function pageText(page: PDFPageLeaf): string {
  const contents: PDFObject | undefined = page.context.lookup(page.get(PDFName.of("Contents")));
  const parts =
    contents instanceof PDFArray ? contents.asArray().map((part) => page.context.lookup(part)) : [contents];
  return parts.map((part) => (part instanceof PDFRawStream ? streamText(part) : "")).join("\n");
}

/** PDFium draws what it can of a corrupt stream and says nothing, so the streams are tried here. */
export async function checkStreams(data: Uint8Array): Promise<void> {
  const document = await loadPdf(data).catch(() => undefined);
  if (!document) throw damagedPdf("its objects cannot be read");
  document.getPages().forEach((page, index) => {
    try {
      pageText(page.node);
    } catch (error) {
      if (error instanceof RangeError) throw error;
      throw damagedPdf(`the content of page ${index} is corrupt`);
    }
  });
}
