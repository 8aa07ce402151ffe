/** The playground's page, and the files that the build leaves for browsers. */
import { randomBytes } from "node:crypto";
import { readdir, readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, extname, join } from "node:path";
import type { FastifyInstance } from "fastify";
import { sha256 } from "../../../model/hash.js";
import { excerpt, Problem } from "../../../model/problem.js";
import { isCurrent } from "../picture.js";

const MEDIA_TYPES: Record<string, string> = {
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".json": "application/json",
  ".svg": "image/svg+xml",
  ".txt": "text/plain; charset=utf-8",
};

interface Asset {
  type: string;
  key: string;
  bytes: Buffer;
}

/** The page can reach this service and nothing else, and no string can become markup or code in it. */
function policy(nonce: string): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self' blob: data:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join("; ");
}

async function readBuild(): Promise<{ page: string; assets: Map<string, Asset> }> {
  const folder = dirname(createRequire(import.meta.url).resolve("figtex/client"));
  const assets = new Map<string, Asset>();
  for (const name of await readdir(folder)) {
    const type = MEDIA_TYPES[extname(name)];
    if (!type) continue;
    const bytes = await readFile(join(folder, name));
    assets.set(name, { type, key: sha256(bytes), bytes });
  }
  return { page: await readFile(join(folder, "index.html"), "utf8"), assets };
}

export function playgroundRoutes(app: FastifyInstance): void {
  // Read on the first visit, which most services never get.
  let build: ReturnType<typeof readBuild> | undefined;
  const built = (): ReturnType<typeof readBuild> =>
    (build ??= readBuild().catch((error: unknown) => {
      build = undefined;
      throw error;
    }));

  app.get("/", async (request, reply) => {
    // The page's links are relative, so under a prefix its address must end with a slash.
    const last = request.url.split("?")[0]!.split("/").at(-1);
    if (last) return reply.redirect(`./${last}/`, 308);
    const nonce = randomBytes(16).toString("hex");
    reply.type("text/html; charset=utf-8").headers({
      "content-security-policy": policy(nonce),
      "cache-control": "no-store",
    });
    return (await built()).page.replace("NONCE", nonce);
  });

  app.get<{ Params: { name: string } }>("/assets/:name", async (request, reply) => {
    const { name } = request.params;
    const asset = (await built()).assets.get(name);
    if (!asset) throw new Problem("not_found", `The playground has no file "${excerpt(name)}".`);
    reply.headers({ etag: `W/"${asset.key}"`, "cache-control": "no-cache" });
    return isCurrent(request, asset.key) ? reply.code(304).send() : reply.type(asset.type).send(asset.bytes);
  });
}
