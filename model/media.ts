/** Telling what a file is: by its first bytes, its media type or its name. */
import { head, startsWith } from "./bytes.js";
import { decodeText } from "./text.js";

export type FileType = "tex" | "typst" | "svg" | "pdf" | "eps" | "image" | "json";

export function imageFormatOf(bytes: Uint8Array): "png" | "jpeg" | "webp" | undefined {
  if (startsWith(bytes, 0x89, 0x50, 0x4e, 0x47)) return "png";
  if (startsWith(bytes, 0xff, 0xd8, 0xff)) return "jpeg";
  return /^RIFF[^]{4}WEBP/.test(head(bytes, 12)) ? "webp" : undefined;
}

export function hasDosPreview(bytes: Uint8Array): boolean {
  return startsWith(bytes, 0xc5, 0xd0, 0xd3, 0xc6);
}

/** The type of a file that starts with a signature. */
export function typeBySignature(bytes: Uint8Array): FileType | undefined {
  if (imageFormatOf(bytes)) return "image";
  if (/^(\xef\xbb\xbf)?\s*%PDF-/.test(head(bytes))) return "pdf";
  if (hasDosPreview(bytes) || /^(\xef\xbb\xbf|\x04)?\s*%!(PS|\s*[\r\n])/.test(head(bytes))) return "eps";
  return startsWith(bytes, 0x1f, 0x8b) ? "svg" : undefined;
}

/** The type that a text looks like. TeX and Typst can both be plain words; those count as TeX. */
function typeByText(bytes: Uint8Array): FileType {
  const text = decodeText(bytes.subarray(0, 65_536), "latin1").trimStart();
  if (/^<(\?xml|!--|!DOCTYPE|(\w+:)?svg\b)/i.test(text)) return "svg";
  if (text.startsWith("%!PS")) return "eps";
  if (/^(\{\s*("[^"\n]*"\s*:|\}\s*$)|"[^\n]*"\s*$)/.test(text)) return "json";
  const typst = /(^|[\s[])#(set|show|let|import|include|[a-z][\w.-]*[([])|^\/\/ /m.test(text);
  return typst && !/\\(documentclass|begin|frac|usepackage)\b/.test(text) ? "typst" : "tex";
}

const BY_MEDIA_TYPE: [RegExp, FileType][] = [
  [/[/+]json$/, "json"],
  [/typst$/, "typst"],
  [/[/-](la)?tex$/, "tex"],
  [/svg/, "svg"],
  [/[/-]pdf$/, "pdf"],
  [/postscript$|[/-]eps$/, "eps"],
  [/^image\//, "image"],
];

/** Undefined for a generic media type, such as text/plain or application/octet-stream. */
export function typeByMediaType(mediaType: string): FileType | undefined {
  return BY_MEDIA_TYPE.find(([pattern]) => pattern.test(mediaType))?.[1];
}

const BY_NAME: [RegExp, FileType][] = [
  [/\.json$/i, "json"],
  [/\.typ$/i, "typst"],
  [/\.(tex|ltx|tikz|pgf)$/i, "tex"],
  [/\.svgz?$/i, "svg"],
  [/\.pdf$/i, "pdf"],
  [/\.e?ps[fi]?$/i, "eps"],
  [/\.(png|jpe?g|webp)$/i, "image"],
];

export function typeByName(name: string): FileType | undefined {
  return BY_NAME.find(([pattern]) => pattern.test(name))?.[1];
}

/** A signature outranks the name and the media type, which clients often get wrong; the look of a text comes last. */
export function typeOfFile({
  bytes,
  name = "",
  mediaType = "",
}: {
  bytes: Uint8Array;
  name?: string | undefined;
  mediaType?: string | undefined;
}): FileType {
  return typeBySignature(bytes) ?? typeByName(name) ?? typeByMediaType(mediaType) ?? typeByText(bytes);
}
