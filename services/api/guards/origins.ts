/** Keeps web pages of other origins from using a service that has no keys. */
import type { FastifyRequest } from "fastify";
import { excerpt, Problem } from "../../../model/problem.js";
import { isLoopback } from "../../config/loopback.js";

export type OriginTest = (origin: string) => boolean;

function parse(url: string): URL | undefined {
  return URL.canParse(url) ? new URL(url) : undefined;
}

function testOf(allowed: string): OriginTest {
  if (allowed === "*") return () => true;
  if (allowed === "loopback")
    return (origin) => /^https?:/.test(origin) && isLoopback(parse(origin)?.hostname ?? "");
  const pattern = new RegExp(`^${allowed.replace(/[.+[\]]/g, "\\$&").replaceAll("*", "[\\w.-]+")}$`);
  return (origin) => pattern.test(origin);
}

export function originTest(allowed: string[]): OriginTest {
  const tests = allowed.map(testOf);
  return (origin) => tests.some((test) => test(origin));
}

/**
 * CORS only hides an answer: a form's POST or an `<img>` would still do its work. So a request that a
 * browser marks as another origin's is refused. Programs send none of these headers.
 */
export function checkOrigin({ headers }: FastifyRequest, allows: OriginTest): void {
  const { origin, referer, "sec-fetch-site": site } = headers;
  if (site === "same-origin" || site === "none" || (site ?? origin ?? referer) === undefined) return;
  const page = parse(origin ?? referer ?? "");
  const name = page ? `${page.protocol}//${page.host}` : "null";
  if (allows(name) || (site === undefined && page !== undefined && page.host === headers.host)) return;
  const who = page ? `Pages of ${excerpt(name, 100)}` : "Pages that do not name their origin";
  throw new Problem("forbidden", `${who} may not use this service.`, {
    hint: "Add the origin to FIGTEX_CORS_ORIGINS, or set FIGTEX_API_KEYS and send a key.",
  });
}

/**
 * A page whose own name was pointed at this machine (DNS rebinding) is of the same origin, and only
 * the Host header gives it away. Returns the refusal, if there is one.
 */
export function hostCheck(hosts: string[]): (host: string | undefined) => Problem | undefined {
  let passed: string | undefined;
  return (host) => {
    if (host === passed || host === undefined) return undefined;
    const name = host.replace(/:\d*$/, "").toLowerCase();
    if (!isLoopback(name) && !hosts.includes(name) && !hosts.includes("*")) {
      return new Problem("forbidden", `This service does not answer to the name "${excerpt(name, 100)}".`, {
        hint: "Use 127.0.0.1 or localhost, add the name to FIGTEX_ALLOWED_HOSTS, or set FIGTEX_API_KEYS.",
      });
    }
    passed = host;
    return undefined;
  };
}
