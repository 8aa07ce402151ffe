import { inflateSync } from "node:zlib";
import { MEGABYTE } from "../../model/limits.js";

/** Writers put a few hundred small objects in one stream. */
const MOST_UNPACKED = 16 * MEGABYTE;

/** The stream whose dictionary `at` lies in; undefined unless it is plainly deflated. */
function streamAfter(file: Buffer, at: number): Buffer | undefined {
  const start = file.indexOf("\n", file.indexOf("stream", at)) + 1;
  try {
    return inflateSync(file.subarray(start), {
      maxOutputLength: MOST_UNPACKED,
    });
  } catch {
    return undefined;
  }
}

/**
 * Whether a name occurs among a PDF's objects, those that TeX packs into object streams included:
 * a quick test that spares most files a parse.
 */
export function mentions(data: Uint8Array, name: string): boolean {
  const file = Buffer.from(data.buffer, data.byteOffset, data.length);
  if (file.includes(name)) return true;
  for (let at = file.indexOf("/ObjStm"); at >= 0; at = file.indexOf("/ObjStm", at + 1)) {
    const objects = streamAfter(file, at);
    if (!objects) return false;
    if (objects.includes(name)) return true;
  }
  return false;
}
