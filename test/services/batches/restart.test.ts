/** Batches and requests on the embedded queue, when their process is killed or told to stop. */
import { rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import type { Running } from "../../support/processes.js";
import { startProcess } from "../../support/processes.js";
import { clientOf } from "../../support/service.js";
import { missing, texBoxes } from "../../support/tools.js";
import { eventually } from "../queue/contract.js";

/** Keeps TeX counting, for a good part of a second. */
const slow = (text) => ({
  type: "tex",
  contents: String.raw`\newcount\n \loop\advance\n 1 \ifnum\n<1000000 \repeat ${text}`,
});

describe.skipIf(missing("pdflatex"))("a process that ends", () => {
  let service: Running;
  const { post, request } = clientOf(() => service.url);
  const get = async (path) => (await request(path)).json();
  beforeAll(async () => void (service = await startProcess(["serve"], { FIGTEX_BATCH_WINDOW: "8" })));
  afterAll(() => service.stop());

  it("finishes a batch after kill -9, at its acceptance and again half way", async () => {
    const labels = Array.from({ length: 200 }, (_, at) => `${"m".repeat(at % 9)}${at}n`);
    const { links } = await (await post("/v1/batches", { documents: [...labels, slow("a")] })).json();
    await service.kill();
    await service.start();
    await eventually(async () => (await get(links.self)).done).toBeGreaterThan(0);
    await service.kill();
    await service.start();
    const batch = await get(`${links.self}?wait=80`);
    expect(batch).toMatchObject({ status: "done", done: 201, failed: 0 });
    texBoxes(labels).forEach(({ width }, at) => expect(batch.results[at].width).toBeCloseTo(width, 1));
  });

  it("leaves its batch to an idle one that shares its folder, though that was emptied", async () => {
    const other = await startProcess(["serve"], { FIGTEX_DATA_DIR: service.folder });
    onTestFinished(() => other.stop());
    rmSync(join(service.folder, "batches"), { recursive: true });
    const documents = ["b", "c", "d"].map(slow);
    const { links } = await (await post("/v1/batches", { documents })).json();
    await service.kill();
    const batch = await (await fetch(`${other.url}${links.self}?wait=80`)).json();
    expect(batch).toMatchObject({ status: "done", done: 3, failed: 0 });
    await service.start();
  });

  it("on SIGTERM answers the request in hand, ends its streams, and leaves a batch for later", async () => {
    const documents = Array.from({ length: 100 }, (_, at) => `$y_{${at}}$`);
    const { hash } = await (await post("/v1/documents?wait=0", slow("k"))).json();
    const picture = request(`/v1/documents/${hash}.svg`);
    const { links } = await (await post("/v1/batches", { documents })).json();
    const events = await request(links.events);
    const status = service.kill("SIGTERM");
    expect(await events.text()).toContain("data:");
    expect(await (await picture).text()).toContain("<svg");
    expect(await status).toBe(0);
    await service.start();
    expect(await get(`${links.self}?wait=80`)).toMatchObject({ status: "done", done: 100, failed: 0 });
  });
});
