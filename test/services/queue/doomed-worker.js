/** A worker that dies holding four jobs in its first life, and at the job "poison" in every later one. */
import { setTimeout as sleep } from "node:timers/promises";
import { RedisLink } from "../../../dist/cache/redis/link.js";
import { ENGINE_NAMES } from "../../../dist/model/engines.js";
import { BullQueue } from "../../../dist/services/queue/bullmq/queue.js";

const link = await RedisLink.open(process.argv[2], () => {});
const queue = new BullQueue(link, {
  lockMs: 600,
  restore: async () => false,
  giveUp: async (hash) => void (await link.client.sadd("given-up", hash)),
});
const first = (await link.client.incr("lives")) === 1;
let held = 0;
await queue.consume({
  capabilities: async () => ({
    engines: ENGINE_NAMES.map((name) => ({ name, available: true })),
    sandbox: "none",
  }),
  async run({ key }) {
    if (first ? ++held === 4 : key === "poison") process.kill(process.pid, "SIGKILL");
    if (first) await sleep(60_000);
  },
});
