/** The queue of a cluster: jobs wait in Redis, for any worker that can do them. */
import { setTimeout as sleep } from "node:timers/promises";
import type { RedisLink } from "../../../cache/redis/link.js";
import type { Capabilities, EngineName } from "../../../model/engines.js";
import type { Consumer, Job } from "../../../model/job.js";
import type { Problem } from "../../../model/problem.js";
import { within } from "../../../model/wait.js";
import type { Queue, Ticket } from "../queue.js";
import { shuttingDown } from "../queue.js";
import { Channel } from "./channel.js";
import type { IntakeOptions } from "./intake.js";
import { Intake } from "./intake.js";
import { Producer } from "./producer.js";
import { Roster } from "./roster.js";

export interface BullQueueOptions extends IntakeOptions {
  /** Gives Redis the sources that a document needs, from this process's copies. False if it has none. */
  restore(hash: string): Promise<boolean>;
}

const TICK_MS = 500;

/** How often a request that waits for an engine's check looks again. */
const CHECK_MS = 20;

export class BullQueue implements Queue {
  readonly name = "bullmq";
  private readonly channel: Channel;
  private readonly roster: Roster;
  private readonly producer: Producer;
  private intake: Intake | undefined;
  private following: Promise<unknown> | undefined;
  private timer: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(
    private readonly link: RedisLink,
    private readonly options: BullQueueOptions,
  ) {
    this.channel = new Channel(link);
    this.roster = new Roster(link);
    this.producer = new Producer(link, this.channel, this.roster);
  }

  async submit(job: Job): Promise<Ticket> {
    if (this.closed) throw shuttingDown();
    await this.follow();
    const ticket = await this.producer.add(job);
    const finished = ticket.finished.catch(async (problem: Problem) => {
      if (problem.code !== "unknown_hash" || !(await this.options.restore(job.hash))) throw problem;
      return (await this.producer.add(job)).finished;
    });
    finished.catch(() => undefined);
    return { finished };
  }

  async isPending(key: string): Promise<boolean> {
    await this.follow();
    return this.producer.isPending(key);
  }

  depth(): Promise<number> {
    return this.producer.depth();
  }

  async capabilities(awaited: readonly EngineName[] = []): Promise<Capabilities> {
    await this.follow();
    for (let turn = 0; ; turn++) {
      const { capabilities } = this.roster;
      const unsure = capabilities.engines.filter(({ name, checking }) => checking && awaited.includes(name));
      if (unsure.length === 0) return capabilities;
      if (this.closed) throw shuttingDown();
      if (turn % (TICK_MS / CHECK_MS) === 0)
        void this.channel.send("wanted", { engines: unsure.map(({ name }) => name) });
      await sleep(CHECK_MS);
    }
  }

  /** Workers are not asked for: without them an API still serves what is stored, and work waits. */
  async checkReady(): Promise<void> {
    if (this.closed) throw shuttingDown();
    await this.link.use((redis) => redis.ping());
  }

  async consume(consumer: Consumer): Promise<void> {
    this.intake = new Intake(consumer, { ...this.options, link: this.link, channel: this.channel });
    await this.intake.start();
    await this.roster.refresh();
  }

  async close(graceMs: number): Promise<void> {
    this.closed = true;
    await this.intake?.close(graceMs);
    clearTimeout(this.timer);
    await this.producer.close();
  }

  /** Starts at the first use, so that a worker alone hears of no other's jobs. */
  private follow(): Promise<unknown> {
    this.following ??= (() => {
      const listening = Promise.all([
        this.channel.listen("roster", () => void this.roster.refresh()),
        this.channel.listen("ended", (notice) => this.producer.ended(notice)),
      ]);
      this.link.onReturn(() => void this.roster.refresh());
      return Promise.all([this.link.up && within(1000, listening), this.tick()]);
    })();
    return this.following;
  }

  private async tick(): Promise<void> {
    await this.roster.refresh();
    this.producer.review();
    if (!this.closed) this.timer = setTimeout(() => void this.tick(), TICK_MS).unref();
  }
}
