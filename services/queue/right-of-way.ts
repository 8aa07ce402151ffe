/**
 * Lanes keep a request from waiting behind batch jobs, but not from sharing an event loop with them, and labels
 * that end together take one long turn of it. So while requests are coming, batch jobs start a few at a time.
 */
import type { Consumer, Job } from "../../model/job.js";

/** How long after a request another is expected. */
export const EXPECT_MS = 1000;

/** The batch jobs that may then run together. A lone request takes all their room. */
export const ROOM = 4;

/** A job that has run this long is waiting for an engine, and no longer takes room. */
export const BRIEF_MS = 20;

export function withRightOfWay(consumer: Consumer): Consumer {
  const waiting: (() => void)[] = [];
  let [taken, requests] = [0, 0];
  let lastRequest = -Infinity;

  function admit(): void {
    const quiet = performance.now() - lastRequest > EXPECT_MS;
    while (waiting.length > 0 && (quiet || taken < ROOM)) waiting.shift()!();
  }

  async function occupy(job: Job, room: number): Promise<void> {
    let held = room;
    taken += held;
    const leave = (): void => {
      [taken, held] = [taken - held, 0];
      admit();
    };
    const timer = setTimeout(leave, BRIEF_MS);
    try {
      await consumer.run(job);
    } finally {
      clearTimeout(timer);
      // The answer to a request goes out before the next batch jobs start.
      if (job.priority === "batch") leave();
      else setImmediate(leave);
    }
  }

  return {
    capabilities: (awaited) => consumer.capabilities(awaited),
    run(job) {
      if (job.priority === "interactive") {
        lastRequest = performance.now();
        // Only a request that is alone takes room, or a stream of them would starve batches.
        requests++;
        return occupy(job, requests === 1 ? ROOM : 0).finally(() => requests--);
      }
      return new Promise((resolve) => {
        waiting.push(() => resolve(occupy(job, 1)));
        admit();
      });
    },
  };
}
