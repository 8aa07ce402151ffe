import { spawn } from "node:child_process";
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from "vitest";
import { RedisLink } from "../../../cache/redis/link.js";
import { availableIn, ENGINE_NAMES } from "../../../model/engines.js";
import { BullQueue } from "../../../services/queue/bullmq/queue.js";
import type { TestRedis } from "../../support/redis.js";
import { end, startRedis } from "../../support/redis.js";
import { missing } from "../../support/tools.js";
import { consumerOf, eventually, finish, jobOf, latch, queueContract } from "./contract.js";

describe.skipIf(missing("redis-server"))("BullMQ", () => {
  let redis: TestRedis;
  beforeAll(async () => void (redis = await startRedis()));
  beforeEach(() => redis.call("FLUSHALL").then(() => undefined));
  afterAll(() => redis.stop());

  /** As another process would have it: with connections of its own. */
  async function open(consumer?) {
    const link = await RedisLink.open(redis.url, () => {});
    const queue = new BullQueue(link, { restore: async () => false, giveUp: async () => {} });
    onTestFinished(() => queue.close(0).then(() => link.close()));
    if (consumer) await queue.consume(consumer);
    return queue;
  }
  const enginesOf = async (queue) => [...availableIn(await queue.capabilities())];

  queueContract(open);

  it("joins equal jobs from different processes", async () => {
    const apis = [await open(), await open()];
    const tickets = await Promise.all(apis.map((api) => api.submit(jobOf("a"))));
    const consumer = consumerOf();
    await Promise.all([open(consumer), open(consumer), ...tickets.map(({ finished }) => finished)]);
    expect(consumer.jobs).toHaveLength(1);
  });

  it("gives a job only to a worker that has its engines", async () => {
    const [tex, typst] = [consumerOf(undefined, ["xelatex"]), consumerOf(undefined, ["typst"])];
    await Promise.all([open(tex), open(typst)]);
    const api = await open();
    const needs = Array.from({ length: 20 }, (_, at) => [at % 2 ? "xelatex" : "typst"]);
    await Promise.all(needs.map((each, at) => finish(api, jobOf(`j${at}`, { needs: each }))));
    expect(tex.jobs.flatMap((job) => job.needs)).toEqual(Array(10).fill("xelatex"));
    expect(typst.jobs.flatMap((job) => job.needs)).toEqual(Array(10).fill("typst"));
    await expect(api.submit(jobOf("a"))).rejects.toThrow("needs pdflatex, which no worker has");
    await expect(api.submit(jobOf("b", { needs: ["typst", "xelatex"] }))).rejects.toThrow("no one worker");
  });

  it("assumes every engine until a worker speaks, and remembers that one's after it goes", async () => {
    const api = await open();
    expect(await enginesOf(api)).toEqual(ENGINE_NAMES);
    const { finished } = await api.submit(jobOf("a", { needs: ["xelatex"] }));
    const worker = await open(consumerOf(undefined, ["mathjax"]));
    await expect(finished).rejects.toMatchObject({ code: "engine_unavailable" });
    expect(await api.isPending("a")).toBe(false);
    await worker.close(0);
    expect([await enginesOf(api), await enginesOf(await open())]).toEqual([["mathjax"], ["mathjax"]]);
  });

  it("hands a stopping worker's job to another", async () => {
    const [stuck, next] = [consumerOf(() => latch().opened), consumerOf()];
    const [api, worker] = [await open(), await open(stuck)];
    const { finished } = await api.submit(jobOf("a"));
    await eventually(() => stuck.jobs.length).toBe(1);
    await worker.close(0);
    expect(await redis.call("LLEN", "figtex:queue:v1.interactive.pdflatex:wait")).toBe(1);
    await Promise.all([open(next), finished]);
    expect(next.jobs).toEqual([jobOf("a")]);
  });

  it("queues a job again that Redis has lost", async () => {
    const api = await open();
    const { finished } = await api.submit(jobOf("a", { needs: ["xelatex"] }));
    await redis.call("FLUSHALL");
    const consumer = consumerOf();
    await Promise.all([open(consumer), finished]);
    expect(consumer.jobs[0].key).toBe("a");
  });

  it("gives up on a job that kills its workers, and on none that ran beside it", async () => {
    const api = await open();
    const tickets = [];
    for (const key of ["a", "poison", "b", "c"]) tickets.push(await api.submit(jobOf(key)));
    const live = () =>
      spawn(process.execPath, [`${import.meta.dirname}/doomed-worker.js`, redis.url]).once(
        "exit",
        () => (child = live()),
      );
    let child = live();
    onTestFinished(() => end(child.removeAllListeners("exit")));
    const ends = await Promise.all(tickets.map(({ finished }) => finished.catch(({ code }) => code)));
    expect(ends).toEqual([undefined, "engine_crashed", undefined, undefined]);
    expect([await redis.call("SMEMBERS", "given-up"), await redis.call("GET", "lives")]).toEqual([
      ["poison"],
      "4",
    ]);
  });

  it("refuses work while Redis is down, still knows the engines, and recovers", async () => {
    await open(consumerOf(({ key }) => key === "slow" && latch().opened, ["pdflatex"]));
    const api = await open();
    const { finished } = await api.submit(jobOf("slow"));
    await redis.kill();
    await expect(finished).rejects.toMatchObject({ code: "unavailable" });
    await expect(api.submit(jobOf("a"))).rejects.toMatchObject({ code: "unavailable" });
    await expect(api.checkReady()).rejects.toThrow("Redis");
    expect(await enginesOf(api)).toEqual(["pdflatex"]);
    const late = await open(consumerOf(undefined, ["xelatex"]));
    await redis.start();
    await eventually(() => finish(api, jobOf("a"))).toBeUndefined();
    await eventually(() => finish(late, jobOf("b", { needs: ["xelatex"] }))).toBeUndefined();
  });
});
