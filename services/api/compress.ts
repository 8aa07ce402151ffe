/** Compresses answers that are text, for clients that accept it. */
import { promisify } from "node:util";
import { brotliCompress, brotliCompressSync, constants, gzip, gzipSync } from "node:zlib";
import type { FastifyInstance, FastifyReply } from "fastify";

type Coding = "br" | "gzip";

/** Less than this goes in one packet anyway. */
const LEAST_BYTES = 1024;

/** Below this size compressing takes less time than handing it to the thread pool. */
const SMALL_BYTES = 32 * 1024;

const TEXT = /^(image\/svg\+xml|application\/([\w.-]+\+)?json|application\/javascript|text\/)/;

/** Higher qualities cost far more time than they save on the wire. */
function brotliOptions(bytes: Buffer): object {
  return {
    params: { [constants.BROTLI_PARAM_QUALITY]: 5, [constants.BROTLI_PARAM_SIZE_HINT]: bytes.length },
  };
}

function compress(bytes: Buffer, coding: Coding): Buffer | Promise<Buffer> {
  if (bytes.length >= SMALL_BYTES)
    return coding === "br" ? promisify(brotliCompress)(bytes, brotliOptions(bytes)) : promisify(gzip)(bytes);
  const packed = coding === "br" ? brotliCompressSync(bytes, brotliOptions(bytes)) : gzipSync(bytes);
  // The result is a slice of a far larger buffer, which keeping it would keep alive.
  return Buffer.from(new Uint8Array(packed).buffer);
}

/** The coding that an Accept-Encoding header likes best; brotli where it likes both alike. */
export function chooseCoding(header: string): Coding | undefined {
  const weights = new Map(
    header.split(",").map((part) => {
      const [name = "", parameter = ""] = part.toLowerCase().split(";");
      return [name.trim(), Number(/q=([\d.]+)/.exec(parameter)?.[1] ?? 1)];
    }),
  );
  const [br = 0, zip = 0] = ["br", "gzip"].map((name) => weights.get(name) ?? weights.get("*"));
  if (!(Math.max(br, zip) > 0) || Math.max(br, zip) < (weights.get("identity") ?? 0)) return undefined;
  return br >= zip ? "br" : "gzip";
}

export function varyByCoding(reply: FastifyReply): void {
  const vary = reply.getHeader("vary");
  reply.header("vary", vary ? `${String(vary)}, Accept-Encoding` : "Accept-Encoding");
}

function mark(reply: FastifyReply, coding: Coding, packed: Buffer): Buffer {
  const etag = reply.getHeader("etag");
  // Other bytes are another representation, with a tag of its own.
  if (typeof etag === "string") reply.header("etag", `${etag.slice(0, -1)}-${coding}"`);
  reply.header("content-encoding", coding).removeHeader("content-length");
  return packed;
}

/**
 * Compressed bytes are kept for as long as the buffer that they were made from. The store in memory hands
 * out one buffer for an entry, so a cached picture is compressed once, and its copies go when it does.
 */
export function compressAnswers(app: FastifyInstance): void {
  const kept = {
    br: new WeakMap<Buffer, Buffer | Promise<Buffer>>(),
    gzip: new WeakMap<Buffer, Buffer | Promise<Buffer>>(),
  };
  let last: { header: string; coding: Coding | undefined } = { header: "", coding: undefined };

  app.addHook("onSend", (request, reply, payload, done) => {
    const whole = typeof payload === "string" || Buffer.isBuffer(payload);
    if (!whole || !TEXT.test(String(reply.getHeader("content-type"))) || reply.hasHeader("content-encoding"))
      return done();
    varyByCoding(reply);
    const header = request.headers["accept-encoding"] ?? "";
    if (header !== last.header) last = { header, coding: chooseCoding(header) };
    const { coding } = last;
    if (!coding || payload.length < LEAST_BYTES) return done();
    const bytes = typeof payload === "string" ? Buffer.from(payload) : payload;
    const packed = kept[coding].get(bytes) ?? compress(bytes, coding);
    if (bytes === payload) kept[coding].set(bytes, packed);
    if (Buffer.isBuffer(packed)) return done(null, mark(reply, coding, packed));
    packed.then(
      (result) => done(null, mark(reply, coding, result)),
      () => done(),
    );
  });
}
