import { expect, it, vi } from "vitest";
import { useService } from "../../support/service.js";
import { eventually, latch } from "../queue/contract.js";
import { batchContract } from "./contract.js";

const service = useService({ FIGTEX_GRACE: "0" });
const svgs = (name, count) =>
  Array.from({ length: count }, (_, at) => ({
    type: "svg",
    contents: `<svg xmlns="http://www.w3.org/2000/svg" id="${name}" width="${at + 1}" height="9"/>`,
  }));

it("makes no job for a duplicate or for a stored document", async () => {
  const run = vi.spyOn(service.running().runtime.worker!, "run");
  const documents = Array(100).fill(svgs("twice", 2)).flat();
  for (const _ of ["new", "stored"]) {
    const batch = await (await service.post("/v1/batches?wait=80&limit=0", { documents })).json();
    expect([batch.done, run.mock.calls.length]).toEqual([200, 2]);
  }
  run.mockRestore();
});

it("hands out few slow documents, lets another batch past them, and starts no more once cancelled", async () => {
  const { worker, documents } = service.running().runtime;
  const { open, opened } = latch();
  const run = vi.spyOn(worker!, "run");
  for (let at = 0; at < 16; at++) run.mockImplementationOnce(() => opened);
  const { links } = await (await service.post("/v1/batches", { documents: svgs("slow", 200) })).json();
  await eventually(() => run.mock.calls.length).toBe(16);
  expect((await service.post("/v1/batches?wait=80", { documents: svgs("small", 1) })).status).toBe(200);
  await service.request(links.self, { method: "DELETE" });
  open();
  await eventually(() => documents.queue.depth()).toBe(0);
  expect(run).toHaveBeenCalledTimes(17);
  run.mockRestore();
});

batchContract(service);
