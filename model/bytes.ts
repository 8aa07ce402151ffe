/** Bytes and base64, in Node and in browsers. */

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
