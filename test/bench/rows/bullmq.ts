import { setTimeout as sleep } from "node:timers/promises";
import type { Bench, Row } from "../harness.js";
import { median, ms, timed } from "../harness.js";
import { bareQueue, onCluster, timeLabel } from "../queues.js";

const [WARM_UP, COUNT, MOST_MS] = [50, 200, 5];

export default async function (bench: Bench): Promise<Row[]> {
  const embedded = await bench.serve();
  const times: number[][] = [[], [], []];
  await onCluster(bench, async (api) => {
    // Both get each label in turn, so that a change in the machine's load reaches both.
    for (const label of bench.labels(WARM_UP + COUNT)) {
      for (const [at, server] of [api, embedded].entries()) {
        times[at].push(await timeLabel(server, label));
        await sleep(10);
      }
    }
  });
  const bare = await bareQueue();
  try {
    for (const label of bench.labels(WARM_UP + COUNT)) {
      times[2].push(await timed(() => bare.pass(label)));
      await sleep(20);
    }
  } finally {
    await bare.stop();
  }
  const [ours, theirs, floor] = times.map((each) => median(each.slice(WARM_UP)));
  return [
    {
      work: "a new label to SVG through BullMQ",
      ours: ms(ours),
      peer: "the embedded queue",
      theirs: ms(theirs),
      result: `${ms(ours - theirs)} more`,
      target: `at most ${MOST_MS} ms more`,
      met: ours - theirs <= MOST_MS,
    },
    {
      work: "its floor: BullMQ and Redis alone, with an empty job",
      ours: ms(floor),
      peer: "",
      theirs: "",
      result: `${ms(floor)} more`,
    },
  ];
}
