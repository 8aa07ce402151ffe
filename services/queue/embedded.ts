import { setTimeout as sleep } from "node:timers/promises";
import pLimit from "p-limit";
import type { Capabilities, EngineName } from "../../model/engines.js";
import type { Consumer, Job } from "../../model/job.js";
import { Problem } from "../../model/problem.js";
import { SingleFlight } from "../../model/single-flight.js";
import { within } from "../../model/wait.js";
import type { Queue, Ticket } from "./queue.js";
import { shuttingDown } from "./queue.js";
import { ATTEMPTS, backOffMs, worthRetrying } from "./retry.js";

/**
 * Jobs handed to a worker at once. Many, so that labels can share a run; the worker itself bounds how
 * many compute. Each priority has its own allowance, so a batch never holds up a request.
 */
export const JOBS_AT_ONCE = { interactive: 256, batch: 128 };

/** The queue that needs no set-up: jobs wait in this process's memory. */
export class EmbeddedQueue implements Queue {
  readonly name = "embedded";
  private readonly flights = new SingleFlight<void>();
  private readonly lanes = {
    interactive: pLimit(JOBS_AT_ONCE.interactive),
    batch: pLimit(JOBS_AT_ONCE.batch),
  };
  private attach!: (consumer: Consumer) => void;
  private readonly consumer = new Promise<Consumer>((resolve) => (this.attach = resolve));
  private closed = false;

  async submit(job: Job): Promise<Ticket> {
    await this.checkReady();
    const finished = this.flights.run(job.key, () => this.lanes[job.priority](() => this.run(job)));
    finished.catch(() => undefined);
    return { finished };
  }

  async isPending(key: string): Promise<boolean> {
    return this.flights.has(key);
  }

  async depth(): Promise<number> {
    return this.flights.size;
  }

  async capabilities(awaited?: readonly EngineName[]): Promise<Capabilities> {
    return (await this.consumer).capabilities(awaited);
  }

  async checkReady(): Promise<void> {
    if (this.closed) throw shuttingDown();
  }

  async consume(consumer: Consumer): Promise<void> {
    this.attach(consumer);
  }

  async close(graceMs: number): Promise<void> {
    this.closed = true;
    await within(graceMs, this.flights.settled());
  }

  private async run(job: Job): Promise<void> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await (await this.consumer).run(job);
      } catch (error) {
        const problem = Problem.from(error);
        if (this.closed || attempt >= ATTEMPTS || !worthRetrying(problem)) throw problem;
        await sleep(backOffMs(attempt));
      }
    }
  }
}
