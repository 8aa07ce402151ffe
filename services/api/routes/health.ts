import type { FastifyInstance } from "fastify";
import type { ApiContext } from "../context.js";

export function healthRoutes(app: FastifyInstance, { documents, metrics }: ApiContext): void {
  app.get("/healthz", async () => ({ status: "ok" }));

  app.get("/readyz", async () => {
    await documents.queue.checkReady();
    return { status: "ready" };
  });

  if (!metrics) return;
  app.get("/metrics", async (_, reply) => {
    const { registry } = metrics;
    return reply
      .type(registry.contentType)
      .header("cache-control", "no-store")
      .send(await registry.metrics());
  });
}
