/** Who a request comes from, by its API key or its signature. */
import { createHash, timingSafeEqual } from "node:crypto";
import type { FastifyRequest } from "fastify";
import { Problem } from "../../../model/problem.js";
import { signatureOf } from "../../signing.js";
import type { Query } from "../query.js";

/** Digests have one length, so a comparison of them tells nothing of a secret's. */
function digest(secret: string): Buffer {
  return createHash("sha256").update(secret).digest();
}

/** The place of `given` among the secrets, or -1, in a time that depends on neither. */
function placeAmong(digests: Buffer[], given: string): number {
  const sought = digest(given);
  return digests.reduce((found, each, index) => (timingSafeEqual(each, sought) ? index : found), -1);
}

export function keyNeeded(what = "This request"): Problem {
  return new Problem("unauthorized", `${what} needs an API key.`, {
    hint: 'Send "Authorization: Bearer KEY" or "X-API-Key: KEY". For an <img>, sign the URL.',
  });
}

export class Keys {
  private readonly digests: Buffer[];

  constructor(private readonly keys: string[]) {
    this.digests = keys.map(digest);
  }

  /** Which key the request carries, if any. Refuses a wrong one. */
  carried({ headers }: FastifyRequest): number | undefined {
    const given = headers["x-api-key"] || /^bearer +(\S+)$/i.exec(headers.authorization ?? "")?.[1];
    if (!given) return undefined;
    const index = placeAmong(this.digests, String(given));
    if (index >= 0) return index;
    throw new Problem("unauthorized", "The API key is not one of this service's.", {
      hint: "Check it against FIGTEX_API_KEYS.",
    });
  }

  /** When the request's signed URL expires, in seconds since 1970. Refuses a wrong or expired one. */
  signedUntil(request: FastifyRequest): number {
    const query = request.query as Query;
    const pairs = Object.entries(query).flatMap(([name, values]) =>
      [values].flat().map((value): [string, string] => [name, value]),
    );
    const path = request.url.split("?", 1)[0]!;
    const expected = this.keys.map((key) => digest(signatureOf(key, path, pairs)));
    if (placeAmong(expected, String(query.signature)) < 0 || !/^\d+$/.test(String(query.expires))) {
      throw new Problem("unauthorized", "The URL's signature does not match it.", {
        hint: 'Sign the whole URL, with its "expires", and change nothing in it afterwards.',
      });
    }
    const expires = Number(query.expires);
    if (expires * 1000 > Date.now()) return expires;
    throw new Problem("unauthorized", "The signed URL has expired.", { hint: "Sign it anew." });
  }
}
