/** What the rows about queues and batches share. */
import { startRedis } from "../support/redis.js";
import type { Bench, Server } from "./harness.js";
import { timed } from "./harness.js";

/** Runs `use` on an API and a worker that are processes of their own, with a Redis as deployments have it. */
export async function onCluster<T>(bench: Bench, use: (api: Server) => Promise<T>) {
  const redis = await startRedis();
  try {
    const variables = { FIGTEX_REDIS_URL: redis.url };
    const worker = await bench.serve(variables, ["worker"]);
    const api = await bench.serve(variables, ["serve", "--no-worker"]);
    return await use(api).finally(() => Promise.all([api.stop(), worker.stop()]));
  } finally {
    await redis.stop();
  }
}

/** The time that a label takes to SVG, in ms. */
export function timeLabel(server: Server, label: string) {
  return timed(async () => {
    const { status, body } = await server.post("/v1/render.svg", label);
    if (status !== 200 || !body.includes("<path")) throw new Error(`${label} gave ${status}: ${body}`);
  });
}
