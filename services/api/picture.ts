import type { FastifyReply, FastifyRequest } from "fastify";
import type { Format } from "../../model/rendition.js";
import { MEDIA_TYPES } from "../../model/rendition.js";
import type { Picture } from "../documents.js";
import { varyByCoding } from "./compress.js";

export const IMMUTABLE = "public, max-age=31536000, immutable";

/** Opened by itself in a browser, a picture can still run and load nothing. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; sandbox";

/** Browsers' PDF viewers do not open under `sandbox`. */
const PDF_POLICY = "default-src 'none'; style-src 'unsafe-inline'; object-src 'self'";

/** The tag under which the client has these bytes, plain or compressed, if it has them. */
function currentTag(request: FastifyRequest, key: string): string | undefined {
  const known = request.headers["if-none-match"];
  if (known === undefined) return undefined;
  if (known.trim() === "*") return `"${key}"`;
  return [`"${key}"`, `"${key}-br"`, `"${key}-gzip"`].find((tag) => known.includes(tag));
}

export function isCurrent(request: FastifyRequest, key: string): boolean {
  return currentTag(request, key) !== undefined;
}

/** A shared cache must not hand on what took a key, nor any cache what a signature no longer covers. */
function cachingFor({ figtexPass: pass }: FastifyRequest, caching: string): string {
  if (pass?.expires === undefined)
    return pass?.shared === false ? caching.replace("public", "private") : caching;
  const left = Math.max(0, Math.floor(pass.expires - Date.now() / 1000));
  return caching.replace(/\d+/, (seconds) => String(Math.min(Number(seconds), left)));
}

export function sendPicture(
  reply: FastifyReply,
  { key, bytes }: Picture,
  format: Format,
  caching: string,
): FastifyReply {
  reply.headers({
    etag: `"${key}"`,
    "cache-control": cachingFor(reply.request, caching),
    "content-security-policy": format === "pdf" ? PDF_POLICY : POLICY,
    "x-content-type-options": "nosniff",
  });
  const tag = reply.request.method === "POST" ? undefined : currentTag(reply.request, key);
  if (tag === undefined) return reply.type(MEDIA_TYPES[format]).send(bytes);
  if (format === "svg") varyByCoding(reply);
  return reply.code(304).header("etag", tag).send();
}
