/** Every release opens, whole, the stores that earlier ones wrote. */
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { extract } from "tar";
import { expect, onTestFinished, test } from "vitest";
import { STORE_FORMAT } from "../../cache/store.js";
import { sha256 } from "../../model/hash.js";
import { temporaryDir } from "../support/folders.js";
import { decode, difference } from "../support/pixels.js";
import { openService } from "../support/service.js";

const FIXTURES = "test/cache/fixtures";

test("this release's format has a fixture", () => {
  expect(readdirSync(FIXTURES)).toContain(`format-${STORE_FORMAT}.tgz`);
});

test.each(readdirSync(FIXTURES))("%s opens with nothing compiled again", async (name) => {
  const cwd = temporaryDir();
  await extract({ file: join(FIXTURES, name), cwd });
  const service = await openService({ FIGTEX_DATA_DIR: cwd });
  onTestFinished(async () => {
    await service.stop();
    rmSync(cwd, { recursive: true });
  });
  const get = async (path) => Buffer.from(await (await service.request(path)).arrayBuffer());
  const documents = JSON.parse(readFileSync(join(cwd, "documents.json"), "utf8"));
  expect(documents).toHaveLength(name === "format-1.tgz" ? 7 : 9);
  for (const { handle, pictures } of documents) {
    const { self, png } = handle.links;
    expect(JSON.parse(String(await get(self)))).toMatchObject(handle);
    expect(sha256(await get(`${self}/source`))).toBe(handle.hash);
    expect((await service.request(`${self}/log`)).status).toBe(200);
    for (const format of ["svg", "png"])
      expect(sha256(await get(handle.links[format]))).toBe(pictures[format]);
    // A new rendition comes from the stored drawing, and shows what the old one does.
    const [old, made] = await Promise.all(
      [png, `${png}?background=white`].map(async (path) => decode(await get(path))),
    );
    expect(await difference(old, made)).toBeLessThan(0.02);
  }
  expect(String(await get("/metrics"))).not.toContain("figtex_compile_duration_seconds_count");
});
