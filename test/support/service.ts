import { rmSync } from "node:fs";
import { pino } from "pino";
import { afterAll, beforeAll, expect } from "vitest";
import { startService } from "../../services/cli/serve.js";
import { readConfig } from "../../services/config/index.js";
import { temporaryDir } from "./folders.js";

/** Calls on a running service. Those that give a result fail the test on any other answer. */
export function clientOf(url: () => string) {
  const request = (path, init?) => fetch(url() + path, init);
  const post = (path, body, headers = {}) =>
    request(path, {
      method: "POST",
      body: JSON.stringify(body),
      headers: { "content-type": "application/json", ...headers },
    });
  const ok = async (response) => {
    if (response.status !== 200) expect.fail(`${response.status}: ${await response.text()}`);
    return response;
  };
  const search = (query) => `?${new URLSearchParams(query)}`;
  return {
    request,
    post,
    /** The handle of a document. */
    compile: async (document): Promise<any> =>
      (await ok(await post("/v1/documents?wait=300", document))).json(),
    /** The picture of a document. */
    render: async (document, format, query = {}) =>
      Buffer.from(
        await (await ok(await post(`/v1/render.${format}${search(query)}`, document))).arrayBuffer(),
      ),
    /** The problem that a document is refused with, with its first diagnostic as `first`. */
    async problem(document, path = "/v1/documents?wait=300"): Promise<any> {
      const response = await post(path, document);
      const problem: any = await response.json();
      expect(response.headers.get("content-type"), JSON.stringify(problem)).toContain(
        "application/problem+json",
      );
      expect(problem.status).toBe(response.status);
      return { ...problem, first: problem.diagnostics[0] };
    },
  };
}

/** Starts the API and a worker in this process, on a free port, with an empty store. */
export async function openService(variables = {}, roles = { api: true, worker: true }) {
  const own = temporaryDir();
  const config = readConfig({
    FIGTEX_FONT_INDEX_DIR: process.env.FIGTEX_FONT_INDEX_DIR,
    FIGTEX_PORT: "0",
    FIGTEX_DATA_DIR: own,
    ...variables,
  });
  const service = await startService(config, roles, pino({ level: process.env.FIGTEX_LOG_LEVEL ?? "error" }));
  return {
    ...service,
    ...clientOf(() => service.url!),
    config,
    async stop() {
      await service.stop();
      rmSync(own, { recursive: true, force: true });
    },
  };
}

/** One service for the tests of a file. `variables` may be a function, for values that a hook makes. */
export function useService(variables = {}) {
  let service: Awaited<ReturnType<typeof openService>>;
  beforeAll(async () => {
    service = await openService(typeof variables === "function" ? variables() : variables);
  });
  afterAll(() => service?.stop());
  return { ...clientOf(() => service.url!), url: () => service.url!, running: () => service };
}
