import type { FastifyReply, FastifyRequest } from "fastify";
import type { Format } from "../../model/rendition.js";
import { MEDIA_TYPES } from "../../model/rendition.js";
import type { Picture } from "../documents.js";

export const IMMUTABLE = "public, max-age=31536000, immutable";

/** Opened by itself in a browser, a picture can still run and load nothing. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; sandbox";

/** Browsers' PDF viewers do not open under `sandbox`. */
const PDF_POLICY = "default-src 'none'; style-src 'unsafe-inline'; object-src 'self'";

export function isCurrent(request: FastifyRequest, key: string): boolean {
  const known = request.headers["if-none-match"];
  return known !== undefined && (known.includes(`"${key}"`) || known.trim() === "*");
}

export function sendPicture(
  reply: FastifyReply,
  { key, bytes }: Picture,
  format: Format,
  caching: string,
): FastifyReply {
  reply.headers({
    etag: `"${key}"`,
    "cache-control": caching,
    "content-security-policy": format === "pdf" ? PDF_POLICY : POLICY,
    "x-content-type-options": "nosniff",
  });
  if (reply.request.method !== "POST" && isCurrent(reply.request, key)) return reply.code(304).send();
  return reply.type(MEDIA_TYPES[format]).send(bytes);
}
