import type { Job } from "../../model/job.js";
import { Problem } from "../../model/problem.js";
import type { Queue, Ticket } from "./queue.js";

/**
 * A queue that refuses a request's job while `most` of this process's are in flight. Joining a job is
 * free, and batches do not count: they have a limit of their own, and must never shut requests out.
 */
export function bounded(queue: Queue, most: number): Queue {
  const inFlight = new Set<string>();

  async function submit(job: Job): Promise<Ticket> {
    if (job.priority === "batch" || inFlight.has(job.key)) return queue.submit(job);
    if (inFlight.size >= most) {
      throw new Problem("queue_full", `The queue is at its limit of ${most} jobs.`, {
        hint: "Try again shortly, send the documents as a batch, or raise FIGTEX_MAX_QUEUE.",
      });
    }
    inFlight.add(job.key);
    const leave = (): boolean => inFlight.delete(job.key);
    const ticket = queue.submit(job);
    ticket.then(({ finished }) => finished).then(leave, leave);
    return ticket;
  }

  return {
    name: queue.name,
    submit,
    isPending: (key) => queue.isPending(key),
    depth: () => queue.depth(),
    capabilities: (awaited) => queue.capabilities(awaited),
    checkReady: () => queue.checkReady(),
    consume: (consumer) => queue.consume(consumer),
    close: (graceMs) => queue.close(graceMs),
  };
}
