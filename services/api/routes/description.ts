import type { FastifyInstance } from "fastify";
import { describeApi } from "../openapi/index.js";
import { documentJsonSchema } from "../openapi/json-schema.js";
import { docsPage } from "../openapi/page.js";

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

/** Each text is made when it is first asked for, which keeps it out of the service's start. */
export function descriptionRoutes(app: FastifyInstance): void {
  const serve = (path: string, mediaType: string, make: () => string): void => {
    let bytes: Buffer | undefined;
    app.get(path, async (_, reply) =>
      reply
        .type(`${mediaType}; charset=utf-8`)
        .headers({ "content-security-policy": POLICY, "cache-control": "no-cache" })
        .send((bytes ??= Buffer.from(make()))),
    );
  };
  serve("/openapi.json", "application/json", () => JSON.stringify(describeApi(app.prefix)));
  serve("/document.schema.json", "application/schema+json", () => JSON.stringify(documentJsonSchema()));
  serve("/docs", "text/html", () => docsPage(describeApi(app.prefix)));
}
