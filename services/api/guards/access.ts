/** Decides, before its body is read, whether a request may go on. Every step here is synchronous. */
import type { FastifyInstance, FastifyReply, FastifyRequest, onRequestHookHandler } from "fastify";
import { MEGABYTE } from "../../../model/limits.js";
import { Problem } from "../../../model/problem.js";
import type { AccessConfig } from "../../config/access.js";
import type { Query } from "../query.js";
import { keyNeeded, Keys } from "./keys.js";
import type { OriginTest } from "./origins.js";
import { checkOrigin, originTest } from "./origins.js";
import { networkOf, RateLimit } from "./rate.js";

/** On what ground a request was let in. */
export interface Pass {
  /** Whether anybody could have made it, so that a shared cache may keep the answer. */
  shared: boolean;
  /** The place of its key among the keys. */
  key?: number;
  /** The end of its signed URL, in seconds since 1970. */
  expires?: number;
  /** Whether it has neither key nor signature, at a service that has keys. */
  anonymous?: boolean;
}

declare module "fastify" {
  interface FastifyRequest {
    /** Null on the routes that are open to all. */
    figtexPass: Pass | null;
  }
}

interface Rule {
  /** Whether it is a lookup, which the operator may leave public. */
  lookup: boolean;
  signable: boolean;
  /** Whether it only reads, and so counts against the limit on lookups. */
  reads: boolean;
}

const LOOKUPS = ["/v1/documents/:name", "/v1/lookup", "/v1/engines"];
const FREE: Pass = { shared: true };
const ANONYMOUS: Pass = { shared: true, anonymous: true };

/** All under /v1 needs a key unless it is listed, so a new route is never open by oversight. */
function ruleOf(method: string, path: string): Rule | undefined {
  if (method === "OPTIONS" || !/^\/(v1\/|metrics$)/.test(path)) return undefined;
  const gets = method === "GET" || method === "HEAD";
  const renders = path.startsWith("/v1/render");
  return {
    lookup: LOOKUPS.includes(path) && (gets || path === "/v1/lookup"),
    signable: gets && (renders || path === "/v1/documents/:name"),
    reads: (gets && !renders) || path === "/v1/lookup",
  };
}

function spend(limit: RateLimit | undefined, client: string, reply: FastifyReply, what: string): void {
  const seconds = limit?.take(client);
  if (!seconds) return;
  reply.header("retry-after", seconds);
  throw new Problem("rate_limited", `The limit of ${limit!.perMinute} ${what} a minute is used up.`, {
    hint: `Try again in ${seconds} s. One batch or one lookup can carry many documents.`,
  });
}

function isSmall({ headers }: FastifyRequest): boolean {
  const unknown = headers["transfer-encoding"] ?? headers["content-encoding"];
  return unknown === undefined && Number(headers["content-length"] ?? 0) <= MEGABYTE;
}

function clientOf(request: FastifyRequest): string {
  const key = request.figtexPass?.key;
  return key === undefined ? networkOf(request.ip ?? "") : `key ${key}`;
}

export class Access {
  readonly allowsOrigin: OriginTest;
  private readonly keys: Keys | undefined;
  private readonly limits: Record<"work" | "reads" | "anonymous", RateLimit | undefined>;

  constructor(private readonly config: AccessConfig) {
    const limit = (perMinute: number): RateLimit | undefined =>
      perMinute > 0 ? new RateLimit(perMinute) : undefined;
    this.allowsOrigin = originTest(config.corsOrigins);
    this.keys = config.keys.length > 0 ? new Keys(config.keys) : undefined;
    this.limits = {
      work: limit(config.rateLimit),
      reads: limit(config.lookupRateLimit),
      anonymous: limit(config.publicRenders),
    };
  }

  /** Guards the routes that are added to `app` from now on. */
  guard(app: FastifyInstance): void {
    app.decorateRequest("figtexPass", null);
    app.addHook("onRoute", (route) => {
      const path = route.url.slice(app.prefix.replace(/\/$/, "").length);
      const rules = new Map([route.method].flat().map((method) => [method, ruleOf(method, path)]));
      if (![...rules.values()].some(Boolean)) return;
      const check: onRequestHookHandler = (request, reply, done) => {
        const rule = rules.get(request.method);
        if (rule) this.admit(request, reply, rule);
        done();
      };
      route.onRequest = [check, ...[route.onRequest ?? []].flat()];
    });
  }

  /** For a lookup that missed the store and is about to make work. */
  admitWork(reply: FastifyReply): void {
    spend(this.limits.work, clientOf(reply.request), reply, "requests");
  }

  /** For work without a key that has no bound of its own. All share one allowance, whatever their address. */
  admitAnonymous(reply: FastifyReply): void {
    if (!this.limits.anonymous) throw keyNeeded("Making this picture");
    spend(this.limits.anonymous, "", reply, "new pictures for callers without a key");
  }

  private admit(request: FastifyRequest, reply: FastifyReply, rule: Rule): void {
    const query = request.query as Query;
    const signed = rule.signable && query.signature !== undefined;
    const limit = rule.reads ? this.limits.reads : this.limits.work;
    try {
      request.figtexPass = this.passOf(request, rule, signed);
    } catch (error) {
      // Refusals count against their address, but never lock out a good key that shares it.
      spend(this.limits.work, `refused ${clientOf(request)}`, reply, "refused requests");
      throw error;
    }
    if (limit) spend(limit, clientOf(request), reply, rule.reads ? "lookups" : "requests");
    if (!signed) return;
    delete query.signature;
    delete query.expires;
  }

  private passOf(request: FastifyRequest, rule: Rule, signed: boolean): Pass {
    if (!this.keys) {
      checkOrigin(request, this.allowsOrigin);
      return FREE;
    }
    const open = rule.lookup && this.config.lookups === "public";
    const key = this.keys.carried(request);
    if (key !== undefined) return { shared: open, key };
    if (signed) return { shared: true, expires: this.keys.signedUntil(request) };
    if (!open) throw keyNeeded();
    if (request.method === "POST" && !isSmall(request))
      throw keyNeeded("A lookup of more than 1 MB, or of no stated length,");
    return ANONYMOUS;
  }
}
