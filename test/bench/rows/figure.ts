/** A two-axis figure with 40 new labels, to PDF, beside matplotlib with usetex and an empty cache. */
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inFolder } from "../../support/folders.js";
import { pdfText } from "../../support/pixels.js";
import type { Bench, Row } from "../harness.js";
import { faster, median, timed } from "../harness.js";

/** Python's start, the imports and the font cache are not timed. */
const MATPLOTLIB = `
import json, time, matplotlib
matplotlib.use("pdf")
import matplotlib.pyplot as plt
plt.rcParams["text.usetex"] = True
spec = json.load(open("figure.json"))
start = time.perf_counter()
figure, axes = plt.subplots(1, 2, figsize=[side / 72 for side in spec["size"]], layout="constrained")
for axis, block in zip(axes, spec["blocks"]):
    for plot in block["plots"]:
        axis.plot(plot["x"], plot["y"], label=plot["label"])
    axis.set(title=block["title"], xlabel=block["xlabel"], ylabel=block["ylabel"])
    axis.set_xticks(*block["xticks"])
    axis.set_yticks(*block["yticks"])
    axis.legend(loc="upper right")
figure.savefig("figure.pdf")
print(1000 * (time.perf_counter() - start))
`;

/** Each axis has 20 labels: a title, two axis labels, 14 ticks and three legend entries. */
function specOf(round: number) {
  let count = 100 * (round + 1);
  const label = (stem: string) => `$${stem}_{${count++}}$`;
  const ticks = (stem: string) => [[0, 1, 2, 3, 4, 5, 6], Array.from({ length: 7 }, () => label(stem))];
  const x = Array.from({ length: 200 }, (_, index) => (6 * index) / 199);
  const blocks = [1, 2].map((column) => ({
    type: "Axis",
    at: [1, column],
    title: `Response of ${label("\\sum\\Phi")}`,
    xlabel: label("\\omega"),
    ylabel: label("\\sqrt{2}H"),
    xticks: ticks("a"),
    yticks: ticks("b"),
    axislegend: true,
    plots: [1, 2, 3].map((k) => ({
      type: "lines",
      x,
      y: x.map((at) => 3 + 3 * Math.sin(k * at)),
      label: label("\\zeta"),
    })),
  }));
  return { type: "Figure", size: [800, 400], blocks };
}

function check(pdf: Buffer, round: number) {
  const numbers = new Set(pdfText(pdf).match(new RegExp(`${round + 1}[0-3]\\d`, "g")));
  assert.equal(numbers.size, 40);
}

export default async function (bench: Bench): Promise<Row[]> {
  const server = await bench.serve();
  const times: number[] = [];
  for (let round = 0; round < 6; round++) {
    let answer;
    times.push(await timed(async () => (answer = await server.post("/v1/render.pdf", specOf(round)))));
    check(answer.body, round);
    await server.idle();
  }
  const theirs = await inFolder({ "figure.json": JSON.stringify(specOf(0)) }, (cwd) => {
    const printed = execFileSync("/usr/bin/python3", ["-c", MATPLOTLIB], {
      cwd,
      env: { ...process.env, MPLCONFIGDIR: cwd },
    });
    check(readFileSync(join(cwd, "figure.pdf")), 0);
    return Number(printed);
  });
  return [
    faster(
      "A two-axis figure with 40 new labels, to PDF",
      median(times.slice(1)),
      "matplotlib, usetex",
      theirs,
      10,
    ),
    faster("The same, as a service's first figure", times[0], "matplotlib, usetex", theirs, 10),
  ];
}
