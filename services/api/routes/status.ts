import type { FastifyInstance } from "fastify";
import { ENGINE_NAMES } from "../../../model/engines.js";
import type { ApiContext } from "../context.js";

const LIMITED = ["time", "memory", "output", "environment"];
const ISOLATED = ["file_reads", "file_writes", "network", "processes"];

/** What the system holds an engine to, and what is left to the engine's own switches. */
const CONFINEMENT = {
  bubblewrap: {
    confined: [...LIMITED, ...ISOLATED],
    not_confined: [],
    detail: "Engines see their job's folder and the installed programs and fonts, and have no network.",
  },
  none: {
    confined: LIMITED,
    not_confined: ISOLATED,
    detail:
      "No sandbox: only the engines' own switches guard files, the network and other programs. A LuaLaTeX document can read the files of the service's user. Take documents only from people you trust.",
  },
};

export function statusRoutes(app: FastifyInstance, { documents }: ApiContext): void {
  const { queue, setup } = documents;

  app.get("/v1/engines", async () => {
    const { engines, sandbox } = await queue.capabilities(ENGINE_NAMES);
    const { templates, defaultEngine, defaultTemplate = null, limits } = setup;
    return {
      engines,
      sandbox,
      confinement: CONFINEMENT[sandbox],
      queue: queue.name,
      default_engine: defaultEngine,
      default_template: defaultTemplate,
      templates,
      limits,
    };
  });
}
