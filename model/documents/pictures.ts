/** The documents that are files made by other programs: SVG, PDF, EPS and images. */
import { Type } from "@sinclair/typebox";
import { startsWith, toBase64 } from "../bytes.js";
import { cleanText } from "../text.js";
import { conform } from "../schema/conform.js";
import type { Normal } from "../schema/fields.js";
import { fields, optional, typeName, withDefault } from "../schema/fields.js";
import { CONTENTS_FIELDS, decodeFile, Page, readBytes } from "./contents.js";
import type { Kind } from "./kind.js";

const Crop = withDefault(Type.Boolean(), false, "Trim to the ink.");

export const SvgSchema = fields({ type: typeName("SVGDocument", "svg"), ...CONTENTS_FIELDS, crop: Crop });
export const EpsSchema = fields({ type: typeName("EPSDocument", "eps"), ...CONTENTS_FIELDS, crop: Crop });
export const PdfSchema = fields({
  type: typeName("PDFDocument", "pdf"),
  ...CONTENTS_FIELDS,
  page: Page,
  crop: Crop,
});
export const ImageSchema = fields({
  type: typeName("ImageDocument", "image"),
  ...CONTENTS_FIELDS,
  dpi: optional(Type.Number({ minimum: 0.01, maximum: 1e6 }), "Overrides the resolution stored in the file."),
});

/** Text, or base64 where the file is gzipped. */
export type SvgDocument = Normal<typeof SvgSchema>;
export type EpsDocument = Normal<typeof EpsSchema>;
export type PdfDocument = Normal<typeof PdfSchema>;
export type ImageDocument = Normal<typeof ImageSchema>;

/** One spelling for equal bytes, however the client wrapped or padded its base64. */
function binary<D extends { contents: string; encoding?: string }>(
  given: D,
  fallback: string,
  pointer: string,
): D {
  const bytes = readBytes({ contents: given.contents, encoding: given.encoding ?? fallback }, pointer);
  return { ...given, contents: toBase64(bytes), encoding: "base64" };
}

export const svgKind: Kind<SvgDocument> = {
  schema: SvgSchema,
  normalise(input, context) {
    const { encoding, ...given } = conform(SvgSchema, input, context);
    if (encoding !== "base64") return { ...given, contents: cleanText(given.contents) };
    const bytes = readBytes({ ...given, encoding }, context.pointer);
    // Unpacking is left to a confined process.
    if (startsWith(bytes, 0x1f, 0x8b)) return { ...given, contents: toBase64(bytes), encoding };
    return { ...given, contents: decodeFile(bytes) };
  },
};

export const epsKind: Kind<EpsDocument> = {
  schema: EpsSchema,
  normalise(input, context) {
    context.needs.add("ghostscript");
    return binary(conform(EpsSchema, input, context), "utf8", context.pointer);
  },
};

export const pdfKind: Kind<PdfDocument> = {
  schema: PdfSchema,
  normalise: (input, context) => binary(conform(PdfSchema, input, context), "base64", context.pointer),
};

export const imageKind: Kind<ImageDocument> = {
  schema: ImageSchema,
  normalise: (input, context) => binary(conform(ImageSchema, input, context), "base64", context.pointer),
};
