/** PDFium, the renderer that draws shadings, patterns, blends and fadings as Poppler does. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { WrappedPdfiumModule } from "@embedpdf/pdfium";
import { init } from "@embedpdf/pdfium";
import { Problem } from "../../model/problem.js";

export type Pdfium = WrappedPdfiumModule;

let loading: Promise<Pdfium> | undefined;

function loadPdfium(): Promise<Pdfium> {
  loading ??= init({
    wasmBinary: new Uint8Array(
      readFileSync(createRequire(import.meta.url).resolve("@embedpdf/pdfium/pdfium.wasm")),
    ).buffer,
  }).then((lib) => {
    lib.PDFiumExt_Init();
    return lib;
  });
  return loading;
}

/** The WebAssembly heap. Any call may grow it, so a view of it is never kept. */
export function heap(lib: Pdfium): Uint8Array {
  return (lib.pdfium as unknown as { HEAPU8: Uint8Array }).HEAPU8;
}

/** Runs `use` with `bytes` of the WebAssembly heap. */
export function withMemory<T>(lib: Pdfium, bytes: number, use: (pointer: number) => T): T {
  const pointer = allocate(lib, bytes);
  try {
    return use(pointer);
  } finally {
    lib.pdfium.wasmExports.free(pointer);
  }
}

function allocate(lib: Pdfium, bytes: number): number {
  const pointer = lib.pdfium.wasmExports.malloc(Math.max(1, bytes)) >>> 0;
  if (pointer === 0) throw new Error("PDFium is out of memory");
  return pointer;
}

const PASSWORD_ERROR = 4;
const SECURITY_ERROR = 5;

export function damagedPdf(fault: string): Problem {
  return new Problem("invalid_document", `The PDF is damaged: ${fault}.`, {
    pointer: "/contents",
    hint: "Export it again, and check that the whole file was sent, as base64 or as a raw body.",
  });
}

/** An open PDF. */
export interface OpenPdf {
  lib: Pdfium;
  document: number;
  pages: number;
}

export async function withPdf<T>(data: Uint8Array, use: (pdf: OpenPdf) => T | Promise<T>): Promise<T> {
  const lib = await loadPdfium();
  const pointer = allocate(lib, data.length);
  heap(lib).set(data, pointer);
  const document = lib.FPDF_LoadMemDocument(pointer, data.length, "");
  try {
    if (document) return await use({ lib, document, pages: lib.FPDF_GetPageCount(document) });
    if (![PASSWORD_ERROR, SECURITY_ERROR].includes(lib.FPDF_GetLastError()))
      throw damagedPdf("its structure cannot be read");
    throw new Problem("invalid_document", "The PDF is encrypted, and needs a password.", {
      pointer: "/contents",
      hint: "Decrypt it first: qpdf --decrypt --password=… in.pdf out.pdf",
    });
  } finally {
    if (document) lib.FPDF_CloseDocument(document);
    lib.pdfium.wasmExports.free(pointer);
  }
}

const WITHOUT_SECURITY = 3;

/** The PDF written anew: whole, with one cross-reference table, and not encrypted. */
export function savePdf({ lib, document }: OpenPdf): Uint8Array {
  const writer = lib.PDFiumExt_OpenFileWriter();
  try {
    if (!lib.FPDF_SaveAsCopy(document, writer, WITHOUT_SECURITY))
      throw damagedPdf("its objects cannot be copied");
    const size = lib.PDFiumExt_GetFileWriterSize(writer);
    return withMemory(lib, size, (pointer) => {
      lib.PDFiumExt_GetFileWriterData(writer, pointer, size);
      return heap(lib).slice(pointer, pointer + size);
    });
  } finally {
    lib.PDFiumExt_CloseFileWriter(writer);
  }
}
