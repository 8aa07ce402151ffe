import { promisify } from "node:util";
import { brotliDecompress, gunzip, inflate } from "node:zlib";
import { excerpt, Problem } from "../../model/problem.js";

type Unpack = (body: Buffer, options: { maxOutputLength: number }) => Promise<Buffer>;

const UNPACKERS = new Map<string, Unpack>([
  ["gzip", promisify(gunzip)],
  ["x-gzip", promisify(gunzip)],
  ["deflate", promisify(inflate)],
  ["br", promisify(brotliDecompress)],
]);

/** A body without its Content-Encoding. Unpacking stops at the limit, so a bomb costs no more than a full body. */
export async function unpackBody(body: Buffer, encoding: string, limit: number): Promise<Buffer> {
  const name = encoding.trim().toLowerCase();
  // Some clients put their character set here.
  if (/^(identity|utf-?8|)$/.test(name)) return body;
  const unpack = UNPACKERS.get(name);
  if (!unpack) {
    throw new Problem("invalid_request", `The Content-Encoding "${excerpt(name)}" is not supported.`, {
      hint: "Use gzip, deflate or br, or none.",
    });
  }
  return unpack(body, { maxOutputLength: limit }).catch((error: NodeJS.ErrnoException) => {
    throw error.code === "ERR_BUFFER_TOO_LARGE"
      ? new Problem("too_large", `The request unpacks to more than the limit of ${limit} bytes.`)
      : new Problem("invalid_request", `The body is not valid ${name}: ${error.message}.`);
  });
}
