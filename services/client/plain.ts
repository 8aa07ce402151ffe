/** A program's own values as the JSON that the service takes. */
import { toBase64 } from "../../model/bytes.js";
import { typeBySignature } from "../../model/media.js";

/** No document is this deep. What lies deeper, or holds itself, is left for its reader to refuse. */
const DEEPEST = 200;

export function bytesIn(value: unknown): Uint8Array | undefined {
  if (value instanceof ArrayBuffer) return new Uint8Array(value);
  return value instanceof Uint8Array ? value : undefined;
}

const encoded = (bytes: Uint8Array): object => ({ contents: toBase64(bytes), encoding: "base64" });

function plainObject(value: object, key: string, above: object[]): object {
  const fields = Object.entries(value).flatMap(([name, item]): [string, unknown][] => {
    const bytes = bytesIn(item);
    if (bytes && key === "files") return [[name, encoded(bytes)]];
    if (bytes && name === "base")
      return [[name, { type: typeBySignature(bytes) ?? "svg", ...encoded(bytes) }]];
    return bytes && name === "contents" ? [] : [[name, plain(item, name, above)]];
  });
  const contents = key !== "files" && "contents" in value && bytesIn(value.contents);
  return { ...Object.fromEntries(fields), ...(contents && encoded(contents)) };
}

/**
 * A copy in which a typed array is a plain one, a date is text, and NaN is null, which is a gap in a plot.
 * Bytes are base64 where a file belongs: as `contents`, a `base` or one of `files`.
 */
export function plain(value: unknown, key = "", above: object[] = []): unknown {
  if (typeof value === "number") return Number.isFinite(value) ? value : null;
  if (typeof value === "bigint") return Number(value);
  if (typeof value !== "object" || value === null) return value;
  if (ArrayBuffer.isView(value)) return Array.from(value as Float64Array, (each) => plain(each));
  if (above.length === DEEPEST || above.includes(value)) return value;
  const inner = [...above, value];
  if ("toJSON" in value && typeof value.toJSON === "function") return plain(value.toJSON(), key, inner);
  if (Array.isArray(value)) return Array.from(value, (item) => plain(item ?? null, "", inner));
  return value instanceof String || value instanceof Number
    ? value.valueOf()
    : plainObject(value, key, inner);
}
