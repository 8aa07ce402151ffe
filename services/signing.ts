/** Signed, expiring URLs: they let an `<img>` fetch one picture without holding a key. */
import { createHmac } from "node:crypto";

export interface Signing {
  /** One of the service's API keys. */
  key: string;
  /** When the URL stops working. */
  expires: Date;
}

/** RFC 3986's encoding, which every language has. */
function encode(text: string): string {
  return encodeURIComponent(Buffer.from(text).toString()).replace(
    /[!'()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

/**
 * Covers the path from "/v1/" on and every parameter but `signature`, sorted and encoded anew, so that
 * it survives a prefix, and a browser or CDN that rewrites the query.
 */
export function signatureOf(key: string, path: string, query: Iterable<[string, string]>): string {
  const pairs = [...query]
    .filter(([name]) => name !== "signature")
    .map(([name, value]) => `${encode(name)}=${encode(value)}`);
  const route = path.slice(Math.max(0, path.lastIndexOf("/v1/")));
  return createHmac("sha256", key)
    .update(`${route}?${pairs.sort().join("&")}`)
    .digest("hex");
}

/** Adds `expires` and `signature` to the URL, or the path, of a GET of /v1/render or /v1/documents. */
export function signUrl(url: string, { key, expires }: Signing): string {
  const [path = "", search = ""] = url.split(/\?(.*)/s);
  const query = new URLSearchParams(search);
  query.delete("signature");
  query.set("expires", String(Math.floor(expires.getTime() / 1000)));
  query.set("signature", signatureOf(key, path, query));
  return `${path}?${query}`;
}
