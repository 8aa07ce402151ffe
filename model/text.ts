/** Decoding text files, in Node and in browsers. */
import { head, startsWith } from "./bytes.js";
import { lineAt, Problem } from "./problem.js";

/** Text without a byte-order mark, and with every line ending a line feed. */
export function cleanText(text: string): string {
  return text
    .replace(/^\uFEFF+/, "")
    .replace(/\r+\n?/g, (ends) => "\n".repeat(ends.endsWith("\n") ? 1 : ends.length));
}

/** UTF-16 or UTF-32, told by its byte-order mark or by the zero bytes beside ASCII characters. */
function wideEncoding(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, 0xff, 0xfe, 0, 0)) return "utf-32le";
  if (startsWith(bytes, 0, 0, 0xfe, 0xff)) return "utf-32be";
  if (startsWith(bytes, 0xff, 0xfe)) return "utf-16le";
  if (startsWith(bytes, 0xfe, 0xff)) return "utf-16be";
  const sample = bytes.subarray(0, 512);
  const zeros = (parity: number): number => sample.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (bytes.length % 2 !== 0 || Math.max(even, odd) * 4 < sample.length || even === odd) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return Array.from({ length: bytes.length >> 2 }, (_, i) =>
    String.fromCodePoint(Math.min(view.getUint32(4 * i, littleEndian), 0x10ffff)),
  ).join("");
}

/** Windows-1252 from 0x80 to 0x9F. Some Node releases decode that label as Latin-1. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";

function decodeLegacy(bytes: Uint8Array, declared?: string): string {
  let decoder = new TextDecoder("windows-1252");
  try {
    if (declared) decoder = new TextDecoder(declared);
  } catch {
    // A name that no decoder knows says nothing about the bytes.
  }
  const text = decoder.decode(bytes);
  if (decoder.encoding !== "windows-1252") return text;
  return text.replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252[c.charCodeAt(0) - 0x80]!);
}

/** Among bytes taken as a character each: a sequence of UTF-8, or else one byte beyond ASCII. */
const SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** UTF-8 that a few legacy bytes were pasted into; undefined if it is legacy throughout. */
function decodeMixed(bytes: Uint8Array): string | undefined {
  const parts = Array.from({ length: Math.ceil(bytes.length / 8192) }, (_, part) =>
    head(bytes.subarray(part * 8192), 8192),
  );
  const raw = parts.join("");
  let lead = 0;
  for (const [found] of raw.matchAll(SEQUENCE)) lead += found.length > 1 ? 1 : -1;
  if (lead < 0) return undefined;
  const decoder = new TextDecoder();
  return raw.replace(SEQUENCE, (found) => {
    const own = Uint8Array.from(found, (character) => character.charCodeAt(0));
    return own.length > 1 ? decoder.decode(own) : (WINDOWS_1252[own[0]! - 0x80] ?? found);
  });
}

/** Western languages seldom have these side by side; Cyrillic, Greek and CJK read as Windows-1252 are full of them. */
const UNLIKELY = /[ðìòýþÿ÷ÐÌÒÝÞËÏÎÍÊÈÃÕÛÙÚÔÑ¸¨¯´¤¦¬¶¾¼]/g;

/** Refuses text that is plainly in another code page, which would be set as nonsense. Comments do not count. */
function checkWestern(text: string): string {
  const runs = [...text.matchAll(/%.*|[^\0-\x7f]{4,}/g)].filter(([run]) => run[0] !== "%");
  if (runs.reduce((sum, [run]) => sum + (run.match(UNLIKELY)?.length ?? 0), 0) < 3) return text;
  throw new Problem(
    "invalid_document",
    "The text is neither Unicode nor Windows-1252, and does not name its encoding.",
    {
      line: lineAt(text, runs[0]!.index),
      hint: "Save it as UTF-8, or name its encoding as the media type's charset.",
    },
  );
}

/**
 * Decodes a text file as people save them: UTF-16 or UTF-32, else UTF-8 if it is valid, else the
 * encoding that was declared for it, else UTF-8 with stray bytes, else Windows-1252 (which covers Latin-1).
 */
export function decodeText(bytes: Uint8Array, declared?: string): string {
  const wide = wideEncoding(bytes);
  if (wide?.startsWith("utf-32")) return cleanText(decodeUtf32(bytes, wide === "utf-32le"));
  if (wide) return cleanText(new TextDecoder(wide).decode(bytes));
  try {
    return cleanText(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch {
    const rest = startsWith(bytes, 0xef, 0xbb, 0xbf) ? bytes.subarray(3) : bytes;
    if (declared && !/^utf/i.test(declared)) return cleanText(decodeLegacy(rest, declared));
    return cleanText(decodeMixed(rest) ?? checkWestern(decodeLegacy(rest)));
  }
}
