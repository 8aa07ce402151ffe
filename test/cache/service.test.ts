/** The store as a client of the service meets it. */
import { spawn } from "node:child_process";
import { readdirSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { entryPath } from "../../cache/disk/files.js";
import { temporaryDir } from "../support/folders.js";
import { end, printed } from "../support/redis.js";
import { clientOf, openService } from "../support/service.js";
import { missing } from "../support/tools.js";

const FIGTEX_DATA_DIR = temporaryDir();
const store = join(FIGTEX_DATA_DIR, "store");
afterAll(() => rmSync(FIGTEX_DATA_DIR, { recursive: true }));

const bar = (width, filler = "") => ({
  type: "svg",
  contents: `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="8"><!--${filler}--><rect width="4" height="4"/></svg>`,
});

/** With no room in memory, so that every read reaches the disk. */
async function open() {
  const service = await openService({ FIGTEX_DATA_DIR, FIGTEX_MEMORY_CACHE_BYTES: "1" });
  onTestFinished(() => service.stop());
  return { ...service, text: async (path) => (await service.request(path)).text() };
}

test("after a restart, a hit touches neither queue nor worker", async () => {
  const first = await openService({ FIGTEX_DATA_DIR });
  const [handle, picture] = [await first.compile(bar(40)), await first.render(bar(40), "svg")];
  await first.stop();
  const second = await open();
  const run = vi.spyOn(second.runtime.worker!, "run");
  // A closed queue refuses every job.
  await second.runtime.documents.queue.close(0);
  expect(await second.compile(bar(40))).toEqual(handle);
  expect(await second.render(bar(40), "svg")).toEqual(picture);
  expect(await second.text(handle.links.svg)).toBe(String(picture));
  expect(await (await second.post("/v1/lookup", { hashes: [handle.hash] })).json()).toEqual({
    results: [handle],
  });
  expect(run).not.toHaveBeenCalled();
  expect((await second.problem(bar(41))).status).toBe(503);
});

test("a damaged entry of each kind is made again, or says what to do", async () => {
  const service = await open();
  const { hash, links } = await service.compile(bar(80));
  const picture = await service.text(links.svg);
  const damage = (...kinds) => {
    for (const kind of kinds) truncateSync(entryPath(store, kind, hash), 20);
    for (const name of readdirSync(join(store, "rendition"), { recursive: true }))
      if (name.length > 64) truncateSync(join(store, "rendition", String(name)), 20);
  };
  for (const kinds of [[], ["drawing"], ["handle"], ["handle", "drawing"], ["source"]]) {
    damage(...kinds);
    expect(await service.text(links.svg), String(kinds)).toBe(picture);
  }
  damage("handle", "drawing");
  expect(await service.text(links.svg)).toContain("Post the document first");
  expect(String(await service.render(bar(80), "svg"))).toBe(picture);
  expect(JSON.parse(await service.text(`${links.self}/source`)).contents).toBe(bar(80).contents);
});

test("two services on one folder serve each other's documents", async () => {
  const [one, other] = [await open(), await open()];
  const { hash } = await one.compile(bar(120));
  expect((await other.compile({ type: "Overlay", base: { hash } })).width).toBe(90);
});

test.skipIf(missing("unshare") || process.platform !== "linux")(
  "a full disk is a 507 that damages nothing",
  async () => {
    const folder = temporaryDir();
    const script = 'mount -t tmpfs -o size=1m small "$1" && exec "$0" dist/services/cli/main.js serve';
    const child = spawn(
      "unshare",
      ["--user", "--map-root-user", "--mount", "sh", "-c", script, process.execPath, folder],
      {
        env: {
          ...process.env,
          FIGTEX_PORT: "0",
          FIGTEX_LOG_LEVEL: "info",
          FIGTEX_DATA_DIR: folder,
          FIGTEX_MEMORY_CACHE_BYTES: "1",
        },
      },
    );
    onTestFinished(async () => {
      await end(child, "SIGTERM");
      rmSync(folder, { recursive: true });
    });
    const [, url] = await printed(child, /listening on (http:[^"\s]+)/);
    const service = clientOf(() => url);
    // The mount is the service's own, so it is reached through its view of the files.
    const disk = `/proc/${child.pid}/root${folder}`;
    const picture = await service.render(bar(40), "svg");
    expect((await service.problem(bar(41, "x".repeat(2 ** 21)))).status).toBe(507);
    expect(() => writeFileSync(`${disk}/filler`, Buffer.alloc(2 ** 21))).toThrow("ENOSPC");

    expect(await service.problem(bar(42))).toMatchObject({ status: 507, code: "store_full" });
    expect((await service.problem(bar(40), "/v1/render.svg?scale=2")).status).toBe(507);
    expect(await service.render(bar(40), "svg")).toEqual(picture);
    expect(readdirSync(`${disk}/store/tmp`)).toEqual([]);

    rmSync(`${disk}/filler`);
    expect((await service.compile(bar(42))).width).toBe(31.5);
    expect(String(await service.render(bar(40), "svg", { scale: 2 }))).toContain("<svg");
  },
);
