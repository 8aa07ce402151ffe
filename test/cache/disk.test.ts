import { execFile } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import fc from "fast-check";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { DelayedStore } from "../../cache/delayed.js";
import { DiskStore } from "../../cache/disk/store.js";
import { entryPath } from "../../cache/disk/files.js";
import { LayeredStore } from "../../cache/layered.js";
import { MemoryStore } from "../../cache/memory.js";
import { sha256 } from "../../model/hash.js";
import { temporaryDir } from "../support/folders.js";

const HOUR = 3_600_000;
const key = (name) => sha256(String(name));
let root: string;
let opened: DiskStore[];

function open(options = {}) {
  opened.push(new DiskStore(root, { onError: (error) => expect.fail(String(error)), ...options }));
  return opened.at(-1)!;
}

function age(kind, name, hours) {
  const time = new Date(Date.now() - hours * HOUR);
  utimesSync(entryPath(root, kind, key(name)), time, time);
}

const has = (kind) => (name) => existsSync(entryPath(root, kind, key(name)));

beforeEach(() => {
  [root, opened] = [temporaryDir(), []];
});
afterEach(async () => {
  await Promise.all(opened.map((store) => store.close()));
  rmSync(root, { recursive: true });
});

test("an entry that is cut short or has a bit flipped is missing, until it is written again", async () => {
  const store = open();
  const path = entryPath(root, "handle", key(1));
  await fc.assert(
    fc.asyncProperty(fc.uint8Array(), fc.nat(), fc.boolean(), async (bytes, place, cut) => {
      await store.put("handle", key(1), Buffer.from(bytes));
      expect(await store.get("handle", key(1))).toEqual(Buffer.from(bytes));
      const file = readFileSync(path);
      file[place % file.length] ^= cut ? 0 : 1 << (place % 8);
      writeFileSync(path, cut ? file.subarray(0, place % file.length) : file);
      expect(await store.get("handle", key(1))).toBeUndefined();
    }),
    { seed: 1 },
  );
});

test("a store of a newer format is refused, untouched", () => {
  writeFileSync(join(root, "format.json"), '{"format":2}');
  expect(open).toThrow(/format 2, which is newer/);
  expect(readdirSync(root)).toEqual(["format.json"]);
  expect(readFileSync(join(root, "format.json"), "utf8")).toBe('{"format":2}');
});

test("a damaged marker is written again, and a killed process's files are cleared", async () => {
  await open().put("source", key(1), Buffer.from("kept"));
  writeFileSync(join(root, "format.json"), '{"for');
  for (const name of ["old", "new"]) writeFileSync(join(root, "tmp", name), "half");
  utimesSync(join(root, "tmp/old"), 0, 0);
  const store = open();
  await store.tidy();
  expect(String(await store.get("source", key(1)))).toBe("kept");
  expect(JSON.parse(readFileSync(join(root, "format.json"), "utf8"))).toEqual({ format: 1 });
  expect(readdirSync(join(root, "tmp"))).toEqual(["new"]);
});

test("processes that write one entry at once never see a part of it", async () => {
  const script = `const { DiskStore } = await import(${JSON.stringify(resolve("dist/cache/disk/store.js"))});
    const store = new DiskStore(process.argv[1]);
    for (let round = 0; round < 100; round++) {
      await store.put("rendition", "ab", Buffer.alloc(round % 2 ? 400_000 : 4000, process.pid));
      const value = await store.get("rendition", "ab");
      if (!value?.every((byte) => byte === value[0])) process.exit(1);
    }`;
  const run = () => promisify(execFile)(process.execPath, ["--input-type=module", "-e", script, root]);
  await Promise.all([run(), run()]);
  expect(statSync(join(root, "usage")).size).toBe(100 * (98 + 1));
});

describe("the cap", () => {
  const names = Array.from({ length: 20 }, (_, index) => index);

  async function fill(store) {
    for (const name of names) {
      for (const kind of ["rendition", "source"]) {
        await store.put(kind, key(name), Buffer.alloc(3000));
        age(kind, name, 100 - name);
      }
    }
  }

  test("evicts the least recently used renditions and no source; a read from memory is a use", async () => {
    const uncapped = new LayeredStore(new MemoryStore(2 ** 20), open());
    await fill(uncapped);
    await uncapped.get("rendition", key(0));
    await uncapped.close();
    const store = open({ capBytes: 10 * 4096 });
    await store.tidy();
    expect(names.filter(has("rendition"))).toEqual([0, 12, 13, 14, 15, 16, 17, 18, 19]);
    expect(names.filter(has("source"))).toEqual(names);
    expect(store.figures).toMatchObject({ cacheBytes: 9 * 4096, evicted: 11 });
  });

  test("holds by itself for what two stores write between them", async () => {
    const stores = [open({ capBytes: 15 * 4096 }), open({ capBytes: 15 * 4096 })];
    for (const name of names) await stores[name % 2].put("rendition", key(name), Buffer.alloc(10));
    await vi.waitFor(() => expect(names.filter(has("rendition")).length).toBeLessThanOrEqual(15), 60_000);
    expect(has("rendition")(19)).toBe(true);
  });

  test("counts anew when its total is lost, and parts entries of one age", async () => {
    await fill(open());
    for (const name of names) utimesSync(entryPath(root, "rendition", key(name)), 1000, 1000);
    rmSync(join(root, "usage"));
    open({ capBytes: 10 * 4096 });
    await vi.waitFor(() => expect(statSync(join(root, "usage")).size).toBe(9), 60_000);
    expect(names.filter(has("rendition"))).toHaveLength(9);
  });
});

describe("retention", () => {
  const source = (refers) => Buffer.from(JSON.stringify(refers ? { base: { hash: key(refers) } } : {}));

  async function stock(documents: [name: string, hours: number, refers?: string][]) {
    const store = open();
    for (const [name, hours, refers] of documents) {
      for (const kind of ["source", "handle", "drawing", "rendition"] as const) {
        await store.put(kind, key(name), source(refers));
        age(kind, name, hours);
      }
    }
    return documents.map(([name]) => name);
  }

  test("removes what was not used, but nothing that a document which stays refers to", async () => {
    const names = await stock([
      ["base", 50],
      ["inner", 50, "base"],
      ["outer", 1, "inner"],
      ["lost base", 50],
      ["lost overlay", 50, "lost base"],
      ["read", 50],
    ]);
    const store = open({ retentionMs: 24 * HOUR });
    await store.get("handle", key("read"));
    await store.tidy();
    for (const kind of ["source", "handle", "drawing"])
      expect(names.filter(has(kind))).toEqual(["base", "inner", "outer", "read"]);
    expect(names.filter(has("rendition"))).toEqual(["outer"]);
  });

  test("comes by itself when a document falls due", async () => {
    await open({ retentionMs: 1000 }).put("source", key(1), source(undefined));
    await vi.waitFor(() => expect(has("source")(1)).toBe(false), 60_000);
  });
});

describe("writes that come together", () => {
  const valueOf = (name) => Buffer.from(String(name).repeat(1 + (name % 900)));

  test("all land, before the thread is there and after", async () => {
    const store = open();
    for (let round = 0; round < 12; round++) {
      const names = Array.from({ length: 25 }, (_, index) => 25 * round + index);
      await Promise.all(names.map((name) => store.put("rendition", key(name), valueOf(name))));
      for (const name of names)
        expect(readFileSync(entryPath(root, "rendition", key(name))).subarray(8)).toEqual(valueOf(name));
      // A large entry waits for the thread, so the rounds after it go there.
      if (round === 3) await store.put("source", key("large"), Buffer.alloc(3e6, 7));
    }
    expect((await store.get("source", key("large")))!.equals(Buffer.alloc(3e6, 7))).toBe(true);
    await store.close();
    expect(store.figures.cacheBytes).toBe(300 * 4096);
    expect(readdirSync(join(root, "tmp"))).toEqual([]);
  });

  test.each([10, 3e6])(
    "leave out the handle of a drawing of %d bytes that fails, and no other",
    async (size) => {
      const store = open();
      writeFileSync(join(root, "drawing"), "in the way");
      const ends = await Promise.allSettled([
        store.put("drawing", key(1), Buffer.alloc(size)),
        store.put("handle", key(1), Buffer.from("one")),
        store.put("handle", key(2), Buffer.from("two")),
      ]);
      expect(ends.map((end: any) => end.reason?.code)).toEqual(["ENOTDIR", "ENOTDIR", undefined]);
      expect([1, 2].filter(has("handle"))).toEqual([2]);
    },
  );

  test("are finished by closing, and by a program that ends with them under way", async () => {
    const store = open();
    void store.put("source", key(1), Buffer.alloc(3e6));
    await store.close();
    expect(has("source")(1)).toBe(true);
    const script = `const { DiskStore } = await import(${JSON.stringify(resolve("dist/cache/disk/store.js"))});
      void new DiskStore(process.argv[1]).put("source", "${key(2)}", Buffer.alloc(3e6));`;
    await promisify(execFile)(process.execPath, ["--input-type=module", "-e", script, root], {
      timeout: 25_000,
    });
    expect(has("source")(2)).toBe(true);
  });

  test("give no handle whose write is going to fail", async () => {
    const store = new LayeredStore(new MemoryStore(2 ** 20), open());
    writeFileSync(join(root, "handle"), "in the way");
    const writing = store.put("handle", key(1), Buffer.from("one")).catch((error) => error.code);
    expect(await store.get("handle", key(1))).toBeUndefined();
    expect(await writing).toBe("ENOTDIR");
  });

  test("land in a program that may have no threads, and leave no timer behind", async () => {
    const script = `const { DiskStore } = await import(${JSON.stringify(resolve("dist/cache/disk/store.js"))});
      const { setTimeout: real } = globalThis;
      globalThis.setTimeout = (callback) => real(callback, 1);
      await new DiskStore(process.argv[1]).put("source", "${key(2)}", Buffer.alloc(3e6));
      await new Promise((resolve) => real(resolve, 100));`;
    open();
    const permission = ["--permission", "--experimental-permission"].find((flag) =>
      process.allowedNodeEnvironmentFlags.has(flag),
    )!;
    const flags = [permission, "--allow-fs-read=*", "--allow-fs-write=*", "--input-type=module"];
    await promisify(execFile)(process.execPath, [...flags, "-e", script, root]);
    expect(has("source")(2)).toBe(true);
  });

  test("give a source while it is under way, and not after it has failed", async () => {
    const store = new LayeredStore(new MemoryStore(2 ** 20), open());
    writeFileSync(join(root, "source"), "in the way");
    const writing = store.put("source", key(1), Buffer.from("one"));
    expect(String(await store.get("source", key(1)))).toBe("one");
    await expect(writing).rejects.toThrow("ENOTDIR");
    expect(await store.get("source", key(1))).toBeUndefined();
  });
});

test("a delayed copy can be read at once, and is on disk later or by closing", async () => {
  const store = new DelayedStore(open());
  await store.put("handle", key(1), Buffer.from("one"));
  expect(String(await store.get("handle", key(1)))).toBe("one");
  await vi.waitFor(() => expect(has("handle")(1)).toBe(true), 60_000);
  await store.put("handle", key(2), Buffer.from("two"));
  await store.close();
  expect(String(await open().get("handle", key(2)))).toBe("two");
});
