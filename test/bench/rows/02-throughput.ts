/** Many new labels: from clients that each wait for their answer, and as one batch. */
import assert from "node:assert/strict";
import { availableParallelism } from "node:os";
import { checkSvg, checkSvgText } from "../checks.js";
import type { Bench, Row } from "../harness.js";
import { faster, figure, timed } from "../harness.js";
import { mathJaxMs, pdflatexPipeline, usetexMs } from "../peers.js";

const SECONDS = 10;
const BATCH = 1000;

/** How many times a second `clients` loops get `work` done. */
async function rate(clients: number, work: () => Promise<unknown>) {
  let done = 0;
  const end = performance.now() + SECONDS * 1000;
  const loop = async () => {
    for (; performance.now() < end; done++) await work();
  };
  return 1000 / ((await timed(() => Promise.all(Array.from({ length: clients }, loop)))) / done);
}

export default async function (bench: Bench): Promise<Row[]> {
  const fresh = await bench.serve();
  const documents = bench.labels(BATCH);
  let body!: Buffer;
  const batchMs = await timed(
    async () => ({ body } = await fresh.post("/v1/batches?wait=600", { documents, inline: "svg" })),
  );
  const { results } = JSON.parse(body.toString());
  assert.equal(new Set(results.map(({ hash }) => hash)).size, BATCH);
  for (const { svg, width } of results) checkSvgText(svg, width);
  await fresh.stop();

  const server = await bench.serve();
  const ours = await rate(16, async () => checkSvg(await server.post("/v1/render.svg", bench.labels(1)[0])));
  await server.stop();
  const theirs = await rate(availableParallelism(), () => pdflatexPipeline(bench.labels(1)[0]));
  return [
    {
      work: "16 clients sending new labels for 10 s",
      ours: `${figure(ours)} a second`,
      peer: "`pdflatex` + `pdftocairo -svg` on every core",
      theirs: `${figure(theirs)} a second`,
      result: `${figure(ours / theirs)} times the throughput`,
      target: "20 times",
      met: ours >= 20 * theirs,
    },
    faster(
      "a batch of 1,000 new labels to SVG, per label",
      batchMs / BATCH,
      "matplotlib `usetex`",
      await usetexMs(documents.slice(0, 30)),
      100,
    ),
    {
      ...faster("the same", batchMs / BATCH, "MathJax in one process", await mathJaxMs(documents), 1),
      target: "no slower",
    },
  ];
}
