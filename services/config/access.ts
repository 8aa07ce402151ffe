/** The settings that say who may use the service, and how much. */
import { isIP } from "node:net";
import { isLoopback } from "./loopback.js";
import type { VariableReader } from "./variables.js";

export interface AccessConfig {
  /** With none, nobody needs one. */
  keys: string[];
  /** Whether handles and pictures by hash need a key, where there are keys. */
  lookups: "public" | "keyed";
  /** Whether the service may listen beyond loopback without keys. */
  allowNoKeys: boolean;
  /** Origins, each of which may hold a "*", and the words "loopback", "null" and "*". */
  corsOrigins: string[];
  /** The names beside loopback's under which a service without keys answers. */
  hosts: string[];
  /** Whose X-Forwarded-For counts: a number of hops, or addresses and ranges. */
  trustProxy: number | string[];
  /** Each is requests a minute; 0 is no limit. */
  rateLimit: number;
  lookupRateLimit: number;
  /** New renditions a minute for all callers without a key together; 0 is none. */
  publicRenders: number;
}

const ORIGIN = /^[a-z][a-z\d+.-]*:\/\/(\*|(\*\.)?[\w.-]+|\[[\da-f:]+\])(:(\d+|\*))?$/;

function readOrigins(read: VariableReader): string[] {
  const name = "FIGTEX_CORS_ORIGINS";
  const given = read.list(name).map((origin) => origin.toLowerCase().replace(/\/$/, ""));
  const wrong = given.find((each) => !["loopback", "none", "null", "*"].includes(each) && !ORIGIN.test(each));
  if (wrong) read.fault(name, `must list origins such as https://example.org, not "${wrong}"`);
  return given.length === 0 ? ["loopback"] : given.filter((origin) => origin !== "none");
}

function readProxies(read: VariableReader): number | string[] {
  const name = "FIGTEX_TRUST_PROXY";
  const given = read.list(name);
  if (given.length <= 1 && /^\d*$/.test(given[0] ?? "")) return Number(given[0] ?? 0);
  const isRange = (text: string): boolean => {
    const [address = "", bits = "1", ...rest] = text.split("/");
    const most = isIP(address) === 4 ? 32 : 128;
    return isIP(address) > 0 && rest.length === 0 && /^[1-9]\d*$/.test(bits) && Number(bits) <= most;
  };
  if (!given.every((each) => each === "loopback" || isRange(each)))
    read.fault(name, "must be a number of proxies, or list their addresses or ranges");
  return given;
}

export function readAccess(read: VariableReader, host: string): AccessConfig {
  const keys = read.list("FIGTEX_API_KEYS");
  if (keys.some((key) => /[^!-~]/.test(key)) || (keys.length === 0 && read.text("FIGTEX_API_KEYS")))
    read.fault("FIGTEX_API_KEYS", "must list keys of printable ASCII, separated by commas");
  const local = keys.length === 0 && isLoopback(host);
  return {
    keys,
    lookups: read.choice("FIGTEX_LOOKUPS", ["public", "keyed"]),
    allowNoKeys: read.flag("FIGTEX_ALLOW_NO_KEYS"),
    corsOrigins: readOrigins(read),
    hosts: read.list("FIGTEX_ALLOWED_HOSTS").map((name) => name.toLowerCase().replace(/(?<!:):\d+$/, "")),
    trustProxy: readProxies(read),
    rateLimit: read.integer("FIGTEX_RATE_LIMIT", local ? 0 : 60_000, { least: 0 }),
    lookupRateLimit: read.integer("FIGTEX_LOOKUP_RATE_LIMIT", 0, { least: 0 }),
    publicRenders: read.integer("FIGTEX_PUBLIC_RENDERS", 120, { least: 0 }),
  };
}
