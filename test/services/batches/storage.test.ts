import { appendFileSync, readdirSync, rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { RedisLink } from "../../../cache/redis/link.js";
import { Absences } from "../../../services/batches/absences.js";
import { DiskBatches } from "../../../services/batches/disk.js";
import { RedisBatches } from "../../../services/batches/redis.js";
import type { BatchStorage } from "../../../services/batches/storage.js";
import { zip } from "../../../services/batches/zip.js";
import { temporaryDir } from "../../support/folders.js";
import { startRedis } from "../../support/redis.js";
import { missing } from "../../support/tools.js";
import { unzip } from "./contract.js";

const DAY_MS = 86_400_000;
let made = 0;

async function create(storage: BatchStorage, total, format = 1) {
  const parts = [Buffer.from('"é"\n'), Buffer.from('"x"\n'.repeat(total - 1))];
  const sizes = parts.map((part, at) => ({ count: at ? total - 1 : 1, bytes: part.length }));
  const record = { format, id: `b${made++}`, total, renditions: [], parts: sizes };
  await storage.create(record, parts);
  return record;
}

/** Each call of `open` stands for another process. */
function storageContract(open: () => BatchStorage) {
  it("counts each document's first outcome, until the batch is cancelled", async () => {
    const outcome = fc.oneof(
      fc.record({ hash: fc.string({ unit: "binary" }) }),
      fc.record({ error: fc.nat() }),
    );
    const step = fc.oneof(
      { arbitrary: fc.array(fc.tuple(fc.nat(5), outcome)), weight: 6 },
      { arbitrary: fc.constant(null), weight: 1 },
    );
    const property = fc.asyncProperty(fc.array(step), async (steps) => {
      const both = [open(), open()];
      const { id } = await create(both[0], 6);
      const wanted = Array(6).fill(undefined);
      let cancelled = false;
      for (const [at, given] of steps.entries()) {
        await (given ? both[at % 2].settle(id, given) : both[at % 2].cancel(id));
        if (!given) cancelled ||= wanted.includes(undefined);
        else if (!cancelled) for (const [index, each] of given) wanted[index] ??= each;
      }
      const [done, failed] = ["hash", "error"].map(
        (key) => wanted.filter((each) => each && key in each).length,
      );
      expect(await both[1].tally(id)).toMatchObject({ done, failed, cancelled });
      expect(await open().outcomes(id, 0, 6)).toEqual(wanted);
    });
    await fc.assert(property, { seed: 1, numRuns: 30 });
  });

  it("lets one process claim a batch, and drops its documents when it ends", async () => {
    const [one, other] = [open(), open()];
    const record = await create(one, 2);
    const { id } = record;
    expect([await other.record(id), String(await other.part(record, 1))]).toEqual([record, '"x"\n']);
    expect([await one.claim(id), await other.claim(id), await one.claim(id)]).toEqual([true, false, true]);
    await one.release(id);
    expect([await other.claim(id), await other.unfinished()]).toEqual([true, expect.arrayContaining([id])]);
    await other.settle(
      id,
      [0, 1].map((index) => [index, { hash: "h" }]),
    );
    await other.release(id);
    expect(await one.unfinished()).not.toContain(id);
    expect([await one.claim(id), await one.part(record, 0)]).toEqual([false, undefined]);
  });

  it("refuses a batch that a later release wrote", async () => {
    const { id } = await create(open(), 2, 99);
    await expect(open().record(id)).rejects.toThrow("format 99");
  });
}

describe("batches on disk", () => {
  const root = temporaryDir();
  const open = () => new DiskBatches(root, DAY_MS);
  afterAll(() => rmSync(root, { recursive: true }));
  storageContract(open);

  it("reads past a write that was cut short, and a line longer than one read", async () => {
    const { id } = await create(open(), 3);
    appendFileSync(join(root, `${id}.journal`), '[0,{"hash":"cut');
    const long = { hash: "h".repeat(400_000) };
    await open().settle(id, [
      [1, long],
      [2, { hash: "h" }],
    ]);
    expect(await open().outcomes(id, 0, 3)).toEqual([undefined, long, { hash: "h" }]);
  });

  it("removes a batch that ended long ago, and never one that has not ended", async () => {
    const own = temporaryDir();
    onTestFinished(() => rmSync(own, { recursive: true }));
    const storage = new DiskBatches(own, DAY_MS);
    const [ended, waiting] = [await create(storage, 2), await create(storage, 2)];
    await storage.cancel(ended.id);
    await storage.release(ended.id);
    for (const name of readdirSync(own, { recursive: true })) utimesSync(join(own, String(name)), 1, 1);
    expect(await storage.unfinished()).toEqual([waiting.id]);
    expect(readdirSync(own).sort()).toEqual([`${waiting.id}.json`, "open"]);
  });
});

describe.skipIf(missing("redis-server"))("batches in Redis", () => {
  let redis, link;
  beforeAll(async () => {
    redis = await startRedis();
    link = await RedisLink.open(redis.url, () => {});
  });
  afterAll(() => Promise.all([link.close(), redis.stop()]));
  const open = () => new RedisBatches(link, DAY_MS);
  storageContract(open);

  it("can be cancelled while Redis is full, and expires only once it has ended", async () => {
    const { id } = await create(open(), 2);
    await open().settle(id, [[0, { hash: "h" }]]);
    const expiring = async () => {
      const keys = await redis.call("KEYS", `figtex:batch:${id}*`);
      return Promise.all(keys.map(async (key) => (await redis.call("PTTL", key)) > 0));
    };
    expect(await expiring()).toEqual([false, false, false]);
    await redis.call("CONFIG", "SET", "maxmemory", "1");
    await open().cancel(id);
    expect(await expiring()).toEqual([true, true]);
  });
});

describe.skipIf(missing("python3"))("the zip", () => {
  it("holds more files than its short form can count", async () => {
    const bytesOf = (at) => Buffer.from(String(at).repeat(at % 20_000 ? at % 2 : 20_000));
    async function* files() {
      for (let at = 0; at < 66_000; at++)
        yield { name: `${at}.svg`, bytes: bytesOf(at), compress: at % 500 === 0 };
    }
    const pieces = [];
    for await (const piece of zip(files())) pieces.push(piece);
    const read = Object.entries(unzip(Buffer.concat(pieces)));
    expect(
      read.filter(([name, bytes], at) => name === `${at}.svg` && bytes.equals(bytesOf(at))),
    ).toHaveLength(66_000);
  });
});

it("waits for an engine that has just gone, and not for one that never worked", () => {
  const absences = new Absences();
  const observe = (engine) =>
    absences.observe({ engines: [{ name: "xelatex", ...engine }], sandbox: "none" });
  const states = [
    { available: true, checking: true },
    { available: false },
    { available: true, version: "1" },
    { available: false },
  ];
  expect(states.map(observe)).toEqual([false, false, false, true]);
});
