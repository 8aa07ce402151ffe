/** Runs the jobs that BullMQ hands over, and decides which of them are tried again. */
import type { Job as Delivery } from "bullmq";
import { UnrecoverableError, WaitingError } from "bullmq";
import pLimit from "p-limit";
import type { Consumer, Job } from "../../../model/job.js";
import { Problem } from "../../../model/problem.js";
import { worthRetrying } from "../retry.js";

/** `strikes` counts the workers that died while this job was their one suspect. */
export type Carried = Job & { strikes?: number };

/** Notes that a document is not to be tried again for a while. */
export type GiveUp = (hash: string, problem: Problem) => Promise<void>;

const MOST_STRIKES = 2;

export class Processor {
  private readonly running = new Map<Delivery<Carried>, Promise<void>>();
  private readonly suspects = { interactive: pLimit(1), batch: pLimit(1) };
  private readonly returned = new WeakSet<Delivery<Carried>>();
  private draining = false;

  constructor(
    private readonly perform: Consumer["run"],
    private readonly giveUp: GiveUp,
  ) {}

  /** Rejects with what tells BullMQ whether to try again; its cause is the Problem. */
  async run(delivery: Delivery<Carried>): Promise<void> {
    const work = this.work(delivery);
    this.running.set(delivery, work);
    const problem = await work.then(() => undefined, Problem.from);
    this.running.delete(delivery);
    if (this.returned.has(delivery)) throw new WaitingError();
    if (!problem) return;
    // Only the code goes into Redis with the job, since a message may quote the document.
    const error = worthRetrying(problem) ? new Error(problem.code) : new UnrecoverableError(problem.code);
    throw Object.assign(error, { cause: problem });
  }

  /** Starts no more jobs, and resolves when those in hand have ended. */
  async drain(): Promise<void> {
    this.draining = true;
    await Promise.allSettled(this.running.values());
  }

  /** Puts the jobs in hand back on their routes. */
  async abandon(): Promise<void> {
    await Promise.all([...this.running.keys()].map((delivery) => this.giveBack(delivery)));
  }

  private work(delivery: Delivery<Carried>): Promise<void> {
    if (this.draining) return this.giveBack(delivery);
    if (delivery.stalledCounter === 0) return this.perform(delivery.data);
    // A death stalls every job that the worker held. Run one at a time, only the culprit collects strikes.
    return this.suspects[delivery.data.priority](() => this.runSuspect(delivery));
  }

  private async runSuspect(delivery: Delivery<Carried>): Promise<void> {
    if (this.draining) return this.giveBack(delivery);
    const { strikes = 0, ...job } = delivery.data;
    if (strikes >= MOST_STRIKES) {
      const detail = `The document was given up on: ${MOST_STRIKES + 1} workers died while they worked on it.`;
      const problem = new Problem("engine_crashed", detail, {
        hint: "Simplify it, or give workers more memory than FIGTEX_MAX_MEMORY_BYTES lets their engines take.",
      });
      await this.giveUp(job.hash, problem).catch(() => undefined);
      throw problem;
    }
    await delivery.updateData({ ...job, strikes: strikes + 1 });
    try {
      await this.perform(job);
    } finally {
      if (!this.returned.has(delivery)) await delivery.updateData(job).catch(() => undefined);
    }
  }

  private async giveBack(delivery: Delivery<Carried>): Promise<void> {
    if (this.returned.has(delivery)) return;
    this.returned.add(delivery);
    const { strikes, ...job } = delivery.data;
    // One that cannot be given back is found when its lock runs out.
    await Promise.allSettled([strikes && delivery.updateData(job), delivery.moveToWait(delivery.token)]);
  }
}
