/** Time and memory for many scatter points, from JSON to a PNG of 1200 by 900 pixels, beside matplotlib's. */
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inFolder } from "../../support/folders.js";
import { decode, extent } from "../../support/pixels.js";
import type { Bench, Row } from "../harness.js";
import { figure, memoryOf, ms, timed } from "../harness.js";

/** Python's start, the imports and a first small figure are not counted. */
const MATPLOTLIB = `
import json, resource, time, matplotlib
matplotlib.use("agg")
import matplotlib.pyplot as plt
def draw(x, y):
    figure, axis = plt.subplots(figsize=(600 / 72, 450 / 72))
    axis.scatter(x, y, s=(0.705 * 4) ** 2, linewidths=0, color="#0072b2")
    figure.savefig("figure.png", dpi=144)
resident = lambda: int(open("/proc/self/statm").read().split()[1]) * resource.getpagesize() / 2 ** 20
draw([0], [0])
before, start = resident(), time.perf_counter()
plot = json.load(open("figure.json"))["blocks"][0]["plots"][0]
draw(plot["x"], plot["y"])
elapsed = 1000 * (time.perf_counter() - start)
highest = next(int(line.split()[1]) for line in open("/proc/self/status") if line.startswith("VmHWM")) / 1024
print(json.dumps({"time": elapsed, "memory": highest - before}))
`;

/** A normal cloud, from a sequence that never repeats. */
function cloud(count: number) {
  const along = (wave) =>
    Array.from({ length: count }, (_, at) => {
      const radius = Math.sqrt(-2 * Math.log((at + 0.5) / count));
      return Number((radius * wave(at * 2.399963229728653)).toFixed(4));
    });
  const plots = [{ type: "scatter", x: along(Math.cos), y: along(Math.sin), markersize: 4 }];
  return Buffer.from(JSON.stringify({ type: "Figure", blocks: [{ type: "Axis", plots }] }));
}

async function check(png: Buffer) {
  const pixels = await decode(png);
  assert.equal(pixels.width, 1200);
  assert.ok(extent(pixels, 2, (red, _, blue) => red < 60 && blue > 140)!.count > 100_000);
}

async function ours(bench: Bench, body: Buffer) {
  const server = await bench.serve();
  const post = async (json: Buffer) => {
    const init = { method: "POST", body: json, headers: { "content-type": "application/json" } };
    return Buffer.from(await (await fetch(`${server.url}/v1/render.png`, init)).arrayBuffer());
  };
  await post(cloud(2000));
  await server.idle();
  let png;
  const time = await timed(async () => (png = await post(body)));
  await check(png);
  // Reading the memory takes time, so it has a run of its own.
  const watched = await bench.serve();
  await watched.post("/v1/render.png", JSON.parse(String(cloud(2000))));
  const before = memoryOf(watched.pid);
  let peak = before;
  const watch = setInterval(() => (peak = Math.max(peak, memoryOf(watched.pid))), 20);
  await check((await watched.post("/v1/render.png", JSON.parse(String(body)))).body);
  clearInterval(watch);
  return { time, memory: Math.max(peak, memoryOf(watched.pid)) - before };
}

export default async function (bench: Bench): Promise<Row[]> {
  const runs: { count: number; own; peer }[] = [];
  for (const count of [100_000, 1_000_000]) {
    const body = cloud(count);
    const [peer, png] = inFolder({ "figure.json": body }, (cwd) => [
      JSON.parse(String(execFileSync("/usr/bin/python3", ["-c", MATPLOTLIB], { cwd }))),
      readFileSync(join(cwd, "figure.png")),
    ]);
    await check(png);
    runs.push({ count, own: await ours(bench, body), peer });
  }
  const both = ({ time, memory }) => `${ms(time)}, ${figure(memory)} MB more`;
  const growth = (who: "own" | "peer") =>
    ["time", "memory"].map((what) => runs[1][who][what] / runs[0][who][what]);
  const grew = ([time, memory]: number[]) =>
    `${figure(time)} times the time, ${figure(memory)} times the memory`;
  return [
    ...runs.map(({ count, own, peer }) => ({
      work: `${count.toLocaleString("en")} scatter points, JSON to PNG`,
      ours: both(own),
      peer: "matplotlib",
      theirs: both(peer),
      result: `${figure(peer.time / own.time)} times as fast`,
    })),
    {
      work: "Ten times the points",
      ours: grew(growth("own")),
      peer: "matplotlib",
      theirs: grew(growth("peer")),
      result: `${figure(Math.max(...growth("own")))} times at most`,
      target: "10 times or less",
      met: growth("own").every((ratio) => ratio <= 10),
    },
  ];
}
