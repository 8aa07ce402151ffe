import type { FastifyInstance } from "fastify";
import { ENGINE_NAMES } from "../../../model/engines.js";
import type { ApiContext } from "../context.js";

export function statusRoutes(app: FastifyInstance, { documents }: ApiContext): void {
  const { queue, setup } = documents;

  app.get("/v1/engines", async () => {
    const { engines, sandbox } = await queue.capabilities(ENGINE_NAMES);
    const { templates, defaultEngine, defaultTemplate = null, limits } = setup;
    return {
      engines,
      sandbox,
      queue: queue.name,
      default_engine: defaultEngine,
      default_template: defaultTemplate,
      templates,
      limits,
    };
  });

  app.get("/healthz", async () => ({ status: "ok" }));

  app.get("/readyz", async () => {
    await queue.checkReady();
    return { status: "ready" };
  });
}
