/** Starting, idling, and growing from 10,000 to 100,000 stored labels. */
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { checkSvg } from "../checks.js";
import type { Bench, Row, Server } from "../harness.js";
import { cpuOf, figure, median, memoryOf, ms, timed } from "../harness.js";

const STEP = 10_000;
const LOOKUPS = 1000;

/** Two runs of one thing differ by about this much, so "no worse" allows for it. */
const NOISE = 1.15;

const alone = (work, ours, target, met): Row => ({
  work,
  ours,
  peer: "",
  theirs: "",
  result: "",
  target,
  met,
});

function grown(work: string, [small, large]: number[], unit: (value: number) => string): Row {
  const result = `${figure(large / small)} times`;
  return {
    work,
    ours: unit(large),
    peer: "itself at 10,000",
    theirs: unit(small),
    result,
    target: "no worse",
    met: large <= NOISE * small,
  };
}

/** Renders a step of new labels, and gives the ms for each. */
async function renderStep(server: Server, labels: string[], hashes: string[]) {
  const client = async () => {
    for (let label = labels.pop(); label; label = labels.pop()) {
      const answer = await server.post("/v1/render.svg", label);
      checkSvg(answer);
      hashes.push(answer.headers["figtex-hash"]);
    }
  };
  return (await timed(() => Promise.all(Array.from({ length: 32 }, client)))) / STEP;
}

/** The median ms to fetch a handle. They are spread over all that is stored, and each is asked for once. */
async function lookupMs(server: Server, hashes: string[], offset: number) {
  const times: number[] = [];
  for (let index = offset; index < hashes.length; index += hashes.length / LOOKUPS) {
    let body!: Buffer;
    times.push(await timed(async () => ({ body } = await server.get(`/v1/documents/${hashes[index]}`))));
    assert.equal(JSON.parse(body.toString()).hash, hashes[index]);
  }
  return median(times);
}

export default async function (bench: Bench): Promise<Row[]> {
  const server = await bench.serve();
  for (const input of [...bench.labels(5), { type: "typst", contents: "$x$" }, "\\tikz\\draw(0,0)--(1,1);"]) {
    for (const format of ["svg", "png", "pdf"])
      assert.equal((await server.post(`/v1/render.${format}`, input)).status, 200);
  }
  await server.idle();
  await sleep(10_000);
  const [idleMemory, cpuBefore] = [memoryOf(server.pid), cpuOf(server.pid)];
  await sleep(10_000);
  const idleCpu = cpuOf(server.pid) - cpuBefore;

  const hashes: string[] = [];
  const [perLabel, memory, lookups]: number[][] = [[], [], []];
  for (let step = 0; step < 10; step++) {
    const each = await renderStep(server, bench.labels(STEP), hashes);
    if (step !== 0 && step !== 9) continue;
    perLabel.push(each);
    await server.idle();
    memory.push(memoryOf(server.pid));
    lookups.push(await lookupMs(server, hashes, step));
  }
  const megabytes = (value) => `${figure(value)} MB`;
  return [
    alone("from start to the first answer", ms(server.readyMs), "2 s", server.readyMs <= 2000),
    alone(
      "memory when idle and warm (PSS, all processes)",
      megabytes(idleMemory),
      "600 MB",
      idleMemory <= 600,
    ),
    alone("CPU time in 10 idle seconds", `${idleCpu} ms`, "none", idleCpu <= 10),
    grown("memory after 100,000 labels", memory, megabytes),
    grown("time per label at 100,000", perLabel, ms),
    grown("a lookup among 100,000", lookups, ms),
  ];
}
