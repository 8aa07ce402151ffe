/** Two APIs and a worker that share nothing but Redis. */
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { RedisLink } from "../../cache/redis/link.js";
import { RedisStore } from "../../cache/redis/store.js";
import { Problem } from "../../model/problem.js";
import type { TestRedis } from "../support/redis.js";
import { startRedis } from "../support/redis.js";
import { clientOf, openService } from "../support/service.js";
import { missing, texBoxes } from "../support/tools.js";
import { batchContract } from "./batches/contract.js";
import { eventually } from "./queue/contract.js";

const BASE = {
  type: "svg",
  contents: '<svg xmlns="http://www.w3.org/2000/svg" width="90pt" height="60pt"><circle r="9"/></svg>',
};

describe.skipIf(missing("redis-server", "pdflatex"))("a cluster", () => {
  let redis: TestRedis;
  let apis, worker;
  const open = (roles) => openService({ FIGTEX_REDIS_URL: redis.url, FIGTEX_GRACE: "0" }, roles);
  const [first, second] = [0, 1].map((at) => clientOf(() => apis[at].url));
  const status = async (client, path) => (await client.request(path)).status;
  const recovered = async () => {
    for (const api of [first, second]) await eventually(() => status(api, "/readyz")).toBe(200);
    await eventually(() => worker.runtime.documents.queue.checkReady()).toBeUndefined();
  };

  beforeAll(async () => {
    redis = await startRedis();
    apis = await Promise.all([0, 1].map(() => open({ api: true, worker: false })));
  });
  afterAll(async () => {
    await Promise.all([...apis, worker].map((each) => each?.stop()));
    await redis.stop();
  });

  it("keeps work that is posted before the first worker starts", async () => {
    const response = await first.post("/v1/documents?wait=0", "mnm");
    const path = response.headers.get("location");
    expect([response.status, await status(second, path)]).toEqual([202, 202]);
    worker = await open({ api: false, worker: true });
    await eventually(() => status(second, path)).toBe(200);
    expect((await (await second.request(path)).json()).width).toBeCloseTo(texBoxes(["mnm"])[0].width, 1);
  });

  it("compiles fifty equal requests once, over both APIs", async () => {
    const compiled = vi.spyOn(worker.runtime.metrics, "compiled");
    const pictures = await Promise.all(
      Array.from({ length: 50 }, (_, at) => (at % 2 ? first : second).render("$50^2$", "svg")),
    );
    expect(new Set(pictures.map(String)).size).toBe(1);
    expect(compiled).toHaveBeenCalledTimes(1);
  });

  it("passes uploads and errors through Redis, and lets only cache expire", async () => {
    const { hash } = await first.compile(BASE);
    const overlay = { type: "Overlay", base: { hash }, labels: [{ tex: "$x$", position: [40, 30] }] };
    expect((await second.render(overlay, "png")).readUInt32BE(16)).toBe(180);
    const bad = String.raw`$\nosuchthing$`;
    expect(await first.problem(bad)).toMatchObject({ status: 422, first: { line: 1 } });
    const run = vi.spyOn(worker.runtime.worker, "run");
    expect(await second.problem(bad)).toMatchObject({ status: 422, first: { line: 1 } });
    expect(run).not.toHaveBeenCalled();
    run.mockRestore();
    for (const kind of ["source", "handle", "drawing", "rendition", "failure"]) {
      const [key] = await redis.call("KEYS", `figtex:${kind}:*`);
      expect((await redis.call("PTTL", key)) > 0, kind).toBe(kind === "rendition" || kind === "failure");
    }
  });

  it("stores a handle only beside its drawing", async () => {
    const link = await RedisLink.open(redis.url, () => undefined);
    onTestFinished(() => link.close());
    const store = new RedisStore(link, { renditionMs: 1000, retentionMs: undefined });
    const bytes = Buffer.from([0, 255, 10]);
    await store.put("handle", "ab", bytes);
    expect(await store.get("handle", "ab")).toBeUndefined();
    await Promise.all([store.put("drawing", "ab", bytes), store.put("handle", "ab", bytes)]);
    expect(await store.get("handle", "ab")).toEqual(bytes);
  });

  it("never records a passing fault as a batch's result", async () => {
    const run = vi.spyOn(worker.runtime.worker, "run");
    for (const code of ["store_full", "unavailable", "store_full"] as const)
      run.mockRejectedValueOnce(new Problem(code, "For now."));
    const batch = await (await first.post("/v1/batches?wait=80", { documents: ["$p_1$"] })).json();
    expect([batch.done, batch.failed, run.mock.calls.length]).toEqual([1, 0, 4]);
    run.mockRestore();
  });

  it("gives an emptied Redis back what an API has copies of", async () => {
    const [base, label, posted] = await Promise.all([BASE, "$k$", "$l$"].map(first.compile));
    await redis.call("FLUSHALL");
    expect(await status(first, label.links.png)).toBe(200);
    const overlay = { type: "Overlay", base: { hash: base.hash }, labels: [] };
    expect((await first.compile(overlay)).width).toBe(90);
    // The worker still has a copy of this one's drawing, and Redis has nothing.
    expect(await second.compile("$l$")).toEqual(posted);
  });

  it("answers 507 while Redis is full", async () => {
    await redis.call("CONFIG", "SET", "maxmemory", "1");
    onTestFinished(() => redis.call("CONFIG", "SET", "maxmemory", "0"));
    expect((await first.problem("$full$")).code).toBe("store_full");
    expect((await first.problem({ documents: ["$full$"] }, "/v1/batches")).status).toBe(507);
    await redis.call("CONFIG", "SET", "maxmemory", "0");
    expect((await first.compile("$full$")).pages).toBe(1);
  });

  it("serves its copies while Redis is down, refuses new work, and recovers", async () => {
    const picture = await first.render("$down$", "svg");
    await redis.kill();
    expect(await first.render("$down$", "svg")).toEqual(picture);
    expect(await first.problem("$new$")).toMatchObject({
      status: 503,
      first: { hint: expect.stringContaining("Redis") },
    });
    expect((await first.problem({ documents: ["$new$"] }, "/v1/batches")).status).toBe(503);
    expect([await status(first, "/readyz"), await status(first, "/healthz")]).toEqual([503, 200]);
    await redis.start();
    await recovered();
    expect((await first.compile("$new$")).pages).toBe(1);
  });

  it("takes a Redis that has stopped answering to be down", async () => {
    redis.signal("SIGSTOP");
    const problem = await first.problem("$frozen$").finally(() => redis.signal("SIGCONT"));
    expect(problem.status).toBe(503);
    await recovered();
    expect((await first.compile("$frozen$")).pages).toBe(1);
  });

  batchContract(first, second);
});

describe.skipIf(missing("redis-server"))("the link to Redis", () => {
  async function own(settings?) {
    const redis = await startRedis(settings);
    onTestFinished(() => redis.stop());
    return redis;
  }

  it("reports a wrong eviction policy and the lack of an append-only file", async () => {
    const warnings: string[] = [];
    const { url } = await own(["--maxmemory-policy", "allkeys-lru"]);
    (await RedisLink.open(url, (message) => warnings.push(message))).close();
    expect(warnings).toEqual([
      expect.stringMatching(/allkeys-lru.*noeviction/),
      expect.stringContaining("appendonly"),
    ]);
  });

  it("refuses a newer store, untouched", async () => {
    const redis = await own();
    await redis.call("SET", "figtex:format", 99);
    await expect(openService({ FIGTEX_REDIS_URL: redis.url })).rejects.toThrow("format 99");
    expect(await redis.call("KEYS", "*")).toEqual(["figtex:format"]);
  });

  it("refuses to start with a wrong password, and takes the right one", async () => {
    const { port } = await own(["--requirepass", "right"]);
    const open = (password) => RedisLink.open(`redis://${password}127.0.0.1:${port}/2`, () => {});
    for (const wrong of ["", ":wrong@"]) await expect(open(wrong)).rejects.toThrow("credentials");
    const link = await open(":right@");
    expect(link.up).toBe(true);
    link.close();
  });

  it("keeps a document for the retention time from its last use", async () => {
    const redis = await own();
    const link = await RedisLink.open(redis.url, () => {});
    onTestFinished(() => link.close());
    const store = new RedisStore(link, { renditionMs: 1000, retentionMs: 3_600_000 });
    await store.put("source", "ab", Buffer.from("{}"));
    await redis.call("PEXPIRE", "figtex:source:ab", 600_000);
    store.touch("handle", "ab");
    await eventually(() => redis.call("PTTL", "figtex:source:ab")).toBeGreaterThan(3_600_000);
  });
});
