import { setTimeout as sleep } from "node:timers/promises";
import type { Bench, Row, Server } from "../harness.js";
import { figure, median, ms } from "../harness.js";
import { onCluster, timeLabel } from "../queues.js";

const [LABELS, MOST_TIMES] = [10_000, 5];

/** Between requests: long enough for the batch to be at full speed again when the next one comes. */
const PAUSE_MS = 50;

async function measure(bench: Bench, server: Server, queue: string): Promise<Row[]> {
  const [cached] = bench.labels(1);
  const sample = async (into: number[][]) => {
    for (const [at, label] of [bench.labels(1)[0], cached].entries()) {
      await sleep(PAUSE_MS);
      into[at].push(await timeLabel(server, label));
    }
  };
  for (const label of bench.labels(200)) await timeLabel(server, label);
  const [idle, busy]: number[][][] = [0, 1].map(() => [[], []]);
  for (let turn = 0; turn < 40; turn++) await sample(idle);

  const body = { documents: bench.labels(LABELS), renditions: [{ format: "svg" }] };
  const start = performance.now();
  const { links } = JSON.parse(String((await server.post("/v1/batches", body)).body));
  let batch;
  const ending = server
    .get(`${links.self}?wait=3600&limit=0`)
    .then((answer) => (batch = JSON.parse(String(answer.body))));
  while (!batch) await sample(busy);
  await ending;
  const seconds = (performance.now() - start) / 1000;
  if (batch.done !== LABELS) throw new Error(`The batch ended as ${JSON.stringify(batch)}`);

  return ["a new label", "a cache hit"].map((work, at) => {
    const [ours, theirs] = [median(busy[at]), median(idle[at])];
    return {
      work: `${work} while 10,000 labels render (${queue}, ${figure(seconds)} s)`,
      ours: ms(ours),
      peer: "the same when idle",
      theirs: ms(theirs),
      result: `${figure(ours / theirs)} times as long`,
      ...(at === 0 && { target: `at most ${MOST_TIMES} times`, met: ours <= MOST_TIMES * theirs }),
    };
  });
}

export default async function (bench: Bench): Promise<Row[]> {
  const server = await bench.serve();
  const embedded = await measure(bench, server, "embedded");
  await server.stop();
  return [...embedded, ...(await onCluster(bench, (api) => measure(bench, api, "BullMQ")))];
}
