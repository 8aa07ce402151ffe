/** What the rows about queues and batches share. */
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { end, printed, startRedis } from "../support/redis.js";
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

const BARE_WORKER = `
const { Worker } = require("bullmq");
const { Redis } = require("ioredis");
const [redis, connection] = [0, 1].map(() => new Redis(process.argv[1], { maxRetriesPerRequest: null }));
async function work({ data }) {
  await redis.set("result:" + data, (await redis.get("source:" + data)).padEnd(8000));
  redis.publish("ended", data);
}
new Worker("bare", work, { connection, concurrency: 256 }).on("ready", () => console.log("ready"));`;

/** BullMQ with none of our code and no engine: a lookup that misses, a job for another process, and its result. */
export async function bareQueue() {
  const server = await startRedis();
  const worker = spawn(process.execPath, ["-e", BARE_WORKER, server.url]);
  await printed(worker, /ready/);
  const [redis, subscriber] = [0, 1].map(() => new Redis(server.url));
  await subscriber.subscribe("ended");
  const queue = new Queue("bare", { connection: redis, defaultJobOptions: { removeOnComplete: true } });
  return {
    async pass(label: string) {
      assert.equal(await redis.get(`result:${label}`), null);
      const ended = once(subscriber, "message");
      await Promise.all([
        redis.set(`source:${label}`, label),
        queue.add("job", label, { deduplication: { id: label } }),
        ended,
      ]);
      assert.ok((await redis.get(`result:${label}`))!.startsWith(label));
    },
    async stop() {
      await Promise.all([end(worker), queue.close()]);
      for (const each of [redis, subscriber]) each.disconnect();
      await server.stop();
    },
  };
}

/** The time that a label takes to SVG, in ms. */
export function timeLabel(server: Server, label: string) {
  return timed(async () => {
    const { status, body } = await server.post("/v1/render.svg", label);
    if (status !== 200 || !body.includes("<path")) throw new Error(`${label} gave ${status}: ${body}`);
  });
}
