import type { Box, Matrix } from "../../model/geometry.js";
import { boxFromEdges, invert, round, transformBox, unionOf } from "../../model/geometry.js";
import type { Viewport } from "../ink/search.js";
import type { OpenPdf, Pdfium } from "./pdfium.js";
import { damagedPdf, heap, withMemory } from "./pdfium.js";

const BGRA = 4;
const AS_RGBA = 0x10;
const SPACE = 32;

/** A page that is open in PDFium. Its boxes are in pt on the page as displayed. */
export class PdfPage {
  private readonly lib: Pdfium;
  readonly page: number;

  private constructor({ lib, document }: OpenPdf, index: number) {
    this.lib = lib;
    this.page = lib.FPDF_LoadPage(document, index);
    if (!this.page) throw damagedPdf(`page ${index} cannot be read`);
  }

  static async with<T>(pdf: OpenPdf, index: number, use: (page: PdfPage) => T | Promise<T>): Promise<T> {
    const page = new PdfPage(pdf, index);
    try {
      return await use(page);
    } finally {
      pdf.lib.FPDF_ClosePage(page.page);
    }
  }

  get box(): Box {
    const { lib, page } = this;
    return {
      x: 0,
      y: 0,
      width: round(lib.FPDF_GetPageWidthF(page)),
      height: round(lib.FPDF_GetPageHeightF(page)),
    };
  }

  /** RGBA pixels that are not premultiplied, on a transparent ground. */
  readonly render = ({ matrix, width, height }: Viewport): Uint8Array => {
    const { lib } = this;
    const bytes = width * height * 4;
    return withMemory(lib, bytes + 40, (pixels) => {
      heap(lib).fill(0, pixels, pixels + bytes);
      const bitmap = lib.FPDFBitmap_CreateEx(width, height, BGRA, pixels, width * 4);
      // The matrix and the clip, as ten floats, go behind the pixels.
      const numbers = [...matrix, 0, 0, width, height];
      new Float32Array(heap(lib).buffer, pixels + bytes, 10).set(numbers);
      lib.FPDF_RenderPageBitmapWithMatrix(bitmap, this.page, pixels + bytes, pixels + bytes + 24, AS_RGBA);
      lib.FPDFBitmap_Destroy(bitmap);
      return heap(lib).slice(pixels, pixels + bytes);
    });
  };

  /** A box that holds all that the page draws, and often more. */
  contentBounds(): Box | undefined {
    const { lib, page } = this;
    const boxes = Array.from({ length: lib.FPDFPage_CountObjects(page) }, (_, index) => {
      const object = lib.FPDFPage_GetObject(page, index);
      return this.edges("float", (at) => lib.FPDFPageObj_GetBounds(object, at, at + 4, at + 8, at + 12));
    });
    return this.displayed(unionOf(boxes));
  }

  /** The first `most` characters of the page's text, on one line. */
  text(most: number): string {
    const codes = this.withText((text, count) =>
      Array.from({ length: Math.min(count, most) }, (_, index) => this.lib.FPDFText_GetUnicode(text, index)),
    );
    const characters = String.fromCodePoint(...codes.map((code) => Math.min(code, 0x10ffff)));
    return characters.replace(/[\0- ]+/g, " ").trim();
  }

  whiteTextBounds(): Box | undefined {
    const { lib } = this;
    const boxes = this.withText((text, count) =>
      Array.from({ length: count }, (_, index) => {
        const color = this.numbers("i32", 4, (at) =>
          lib.FPDFText_GetFillColor(text, index, at, at + 4, at + 8, at + 12),
        );
        const white = color?.every((channel) => channel === 255);
        if (!white || lib.FPDFText_GetUnicode(text, index) <= SPACE) return undefined;
        // This call alone gives left, right, bottom, top.
        return this.edges("double", (at) =>
          lib.FPDFText_GetCharBox(text, index, at, at + 16, at + 8, at + 24),
        );
      }),
    );
    return this.displayed(unionOf(boxes));
  }

  private withText<T>(use: (text: number, count: number) => T): T {
    const text = this.lib.FPDFText_LoadPage(this.page);
    try {
      return use(text, this.lib.FPDFText_CountChars(text));
    } finally {
      this.lib.FPDFText_ClosePage(text);
    }
  }

  private displayed(box: Box | undefined): Box | undefined {
    return box && transformBox(invert(this.toUserSpace()), box);
  }

  private toUserSpace(): Matrix {
    const { lib, page } = this;
    const { width, height } = this.box;
    const corner = (x: number, y: number): number[] =>
      this.numbers("double", 2, (at) => lib.FPDF_DeviceToPage(page, 0, 0, 1, 1, 0, x, y, at, at + 8))!;
    const [[x = 0, y = 0], [xRight = 0, yRight = 0], [xDown = 0, yDown = 0]] = [
      corner(0, 0),
      corner(1, 0),
      corner(0, 1),
    ];
    return [(xRight - x) / width, (yRight - y) / width, (xDown - x) / height, (yDown - y) / height, x, y];
  }

  /** The box whose left, bottom, right and top a call writes through its pointers. */
  private edges(type: "float" | "double", call: (at: number) => boolean): Box | undefined {
    const edges = this.numbers(type, 4, call);
    return edges && boxFromEdges(edges[0]!, edges[1]!, edges[2]!, edges[3]!);
  }

  /** The numbers that a call writes through its pointers; undefined if it fails. */
  private numbers(
    type: "float" | "double" | "i32",
    count: number,
    call: (at: number) => boolean,
  ): number[] | undefined {
    const size = type === "double" ? 8 : 4;
    return withMemory(this.lib, count * size, (at) =>
      call(at)
        ? Array.from({ length: count }, (_, index) => this.lib.pdfium.getValue(at + index * size, type))
        : undefined,
    );
  }
}
