/** Base64 and text decoding, in Node and in browsers. */

const NodeBuffer = (globalThis as { Buffer?: typeof Buffer }).Buffer;

export function toBase64(bytes: Uint8Array): string {
  if (NodeBuffer) return NodeBuffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("base64");
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

/** Reads base64 as tools write it: wrapped, unpadded, URL-safe or as a data URL. */
export function fromBase64(text: string): Uint8Array | undefined {
  const bare = text.replace(/^data:[^,]{0,100};base64,/, "").replace(/\s+/g, "");
  const digits = bare.endsWith("==") ? bare.slice(0, -2) : bare.endsWith("=") ? bare.slice(0, -1) : bare;
  if (/[^\w+/-]/.test(digits) || digits.length % 4 === 1) return undefined;
  if (NodeBuffer) return NodeBuffer.from(digits, "base64");
  return Uint8Array.from(atob(digits.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));
}

export function utf8(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

export function startsWith(bytes: Uint8Array, ...magic: number[]): boolean {
  return magic.every((byte, index) => bytes[index] === byte);
}

/** The first bytes as one character each, to look for a marker in. */
export function head(bytes: Uint8Array, length = 1024): string {
  return String.fromCharCode(...bytes.subarray(0, length));
}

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

function decodeLegacy(bytes: Uint8Array, declared: string | undefined): string {
  let decoder = new TextDecoder("windows-1252");
  try {
    if (declared && !/^utf/i.test(declared)) decoder = new TextDecoder(declared);
  } catch {
    // A name that no decoder knows says nothing about the bytes.
  }
  const text = decoder.decode(bytes);
  if (decoder.encoding !== "windows-1252") return text;
  return text.replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252[c.charCodeAt(0) - 0x80]!);
}

/**
 * Decodes a text file as people save them: UTF-16 or UTF-32, else UTF-8 if it is valid, else the
 * encoding that was declared for it, else Windows-1252 (which covers Latin-1).
 */
export function decodeText(bytes: Uint8Array, declared?: string): string {
  const wide = wideEncoding(bytes);
  if (wide?.startsWith("utf-32")) return cleanText(decodeUtf32(bytes, wide === "utf-32le"));
  if (wide) return cleanText(new TextDecoder(wide).decode(bytes));
  try {
    return cleanText(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch {
    return cleanText(decodeLegacy(startsWith(bytes, 0xef, 0xbb, 0xbf) ? bytes.subarray(3) : bytes, declared));
  }
}
