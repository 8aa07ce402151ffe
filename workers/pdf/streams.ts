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
import { MEGABYTE } from "../../model/limits.js";
import { Problem } from "../../model/problem.js";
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

/** More than any real page's content, and a quick end to a compression bomb. */
const MOST_UNPACKED = 200 * MEGABYTE;

function bomb(): Problem {
  return new Problem(
    "too_large",
    `A stream of the PDF unpacks to more than ${MOST_UNPACKED / MEGABYTE} MB.`,
    {
      pointer: "/contents",
    },
  );
}

/** Whether an error in unpacking tells of a stream's size, and not of damage to it. */
function isTooLarge(error: unknown): boolean {
  return error instanceof RangeError || error instanceof Problem;
}

function inflate(bytes: Uint8Array): Buffer {
  try {
    return inflateSync(bytes, { finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength: MOST_UNPACKED });
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE" ? bomb() : error;
  }
}

function unpack(stream: PDFRawStream): Buffer {
  const { dict, contents } = stream;
  if (dict.get(PDFName.of("Filter")) === PDFName.of("FlateDecode") && !dict.has(PDFName.of("DecodeParms")))
    return inflate(contents);
  const decoder = decodePDFRawStream(stream);
  const step = 64 * 1024;
  for (let read = 0; decoder.getBytes(step).length === step; read += step)
    if (read > MOST_UNPACKED) throw bomb();
  return Buffer.from(decoder.decode());
}

/** A form's or a pattern's content; undefined if it is corrupt, since readers draw the rest of the page. */
export function unpackForm(stream: PDFRawStream): Buffer | undefined {
  try {
    return unpack(stream);
  } catch (error) {
    if (isTooLarge(error)) throw error;
    return undefined;
  }
}

/** A stream's bytes, one character each. */
export function streamText(stream: PDFRawStream): string {
  return unpack(stream).toString("latin1");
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
      if (isTooLarge(error)) throw error;
      throw damagedPdf(`the content of page ${index} is corrupt`);
    }
  });
  // Nor does it tell of a form that it has no memory to unpack.
  for (const [, object] of document.context.enumerateIndirectObjects()) {
    if (object instanceof PDFRawStream && object.dict.get(PDFName.of("Subtype")) === PDFName.of("Form"))
      unpackForm(object);
  }
}
