/** Reads what an EPS file says of itself. The PostScript is left to Ghostscript. */
import { head, startsWith, utf8 } from "../../../model/bytes.js";
import { decodeText } from "../../../model/text.js";
import { hasDosPreview } from "../../../model/media.js";
import { Problem } from "../../../model/problem.js";

/** Left, bottom, right and top, in PostScript's coordinates. */
export type BoundingBox = [number, number, number, number];

export function unreadableEps(detail: string, hint = "Export the figure again as EPS, or as PDF."): Problem {
  return new Problem("invalid_document", detail, { pointer: "/contents", hint });
}

/** The PostScript of the file, without a DOS header and its preview. */
export function postScriptOf(file: Uint8Array): Uint8Array {
  let program = file;
  if (hasDosPreview(file)) {
    const view = new DataView(file.buffer, file.byteOffset, file.length);
    const [start, length] =
      file.length < 30 ? [file.length, 1] : [view.getUint32(4, true), view.getUint32(8, true)];
    if (start + length > file.length) throw unreadableEps("The EPS file is damaged: its end is cut off.");
    program = file.subarray(start, start + length);
  } else if (startsWith(file, 0xff, 0xfe) || startsWith(file, 0xfe, 0xff) || head(file, 2).includes("\0")) {
    program = utf8(decodeText(file));
  }
  // Printer drivers and editors put bytes of their own before the signature.
  const start = head(program).indexOf("%!");
  if (start < 0)
    throw unreadableEps("The file is not EPS: it does not start with %!PS.", "Check the document's type.");
  return program.subarray(start);
}

const COMMENT_BYTES = 256 * 1024;

function boxIn(header: string, trailer: string, name: string): BoundingBox | undefined {
  const pattern = new RegExp(`^%%${name}:[ \\t]*(.*)$`, "gm");
  let value = pattern.exec(header)?.[1];
  if (value?.includes("atend")) value = Array.from(trailer.matchAll(new RegExp(pattern))).at(-1)?.[1];
  const numbers =
    value
      ?.trim()
      .split(/[\s,]+/)
      .map(Number) ?? [];
  const [left = NaN, bottom = NaN, right = NaN, top = NaN] = numbers;
  return right > left && top > bottom && numbers.every(Number.isFinite)
    ? [left, bottom, right, top]
    : undefined;
}

/** The fractional bounding box if the file has one, else the whole-numbered one. */
export function boundingBox(program: Uint8Array): BoundingBox | undefined {
  const text = (bytes: Uint8Array): string => Buffer.from(bytes).toString("latin1");
  // The comments of a figure that this one includes are not its own.
  const header = text(program.subarray(0, COMMENT_BYTES)).split(/^%%BeginDocument/m)[0]!;
  const trailer = text(program.subarray(-COMMENT_BYTES));
  return boxIn(header, trailer, "HiResBoundingBox") ?? boxIn(header, trailer, "BoundingBox");
}
