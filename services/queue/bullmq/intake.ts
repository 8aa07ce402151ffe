/** A worker's side of the queue: it announces its engines, and takes jobs from the routes that it can do. */
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker as RouteWorker } from "bullmq";
import type { Redis } from "ioredis";
import type { RedisLink } from "../../../cache/redis/link.js";
import type { EngineName } from "../../../model/engines.js";
import { ENGINE_NAMES } from "../../../model/engines.js";
import type { Consumer, Job } from "../../../model/job.js";
import { Problem } from "../../../model/problem.js";
import { within } from "../../../model/wait.js";
import { JOBS_AT_ONCE } from "../embedded.js";
import { backOffMs } from "../retry.js";
import type { Channel, Notices } from "./channel.js";
import type { Carried, GiveUp } from "./processor.js";
import { Processor } from "./processor.js";
import { announce, PRESENCE_MS } from "./roster.js";
import { covers, nameOf, QUEUE_PREFIX, routeNamed, ROUTES_KEY } from "./routes.js";

export interface IntakeOptions {
  giveUp: GiveUp;
  /** How long after a worker's death its jobs go to another. */
  lockMs?: number;
}

const LOCK_MS = 6000;
const HEARTBEAT_MS = 1000;

/** Labels and uploads: these routes are opened before their first job. */
const USUAL_NEEDS: EngineName[][] = [[], ["pdflatex"], ["typst"]];

/** About the time that an API takes to fetch a result and send it. */
const ANSWER_MS = 3;

/** The most that closing waits for a Redis that may be away. */
const PARTING_MS = 1000;

export class Intake {
  private readonly id = randomUUID();
  private readonly processor: Processor;
  private readonly connection: Redis;
  private readonly considered = new Set<string>();
  private readonly workers: RouteWorker<Carried>[] = [];
  private announced = "";
  private timer: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(
    private readonly consumer: Consumer,
    private readonly options: IntakeOptions & { link: RedisLink; channel: Channel },
  ) {
    this.processor = new Processor((job) => this.work(job), options.giveUp);
    this.connection = options.link.connect();
  }

  async start(): Promise<void> {
    const { channel, link } = this.options;
    void channel.listen("wanted", ({ route, engines }) => {
      if (route) void this.consider(route);
      if (engines) void this.check(engines);
    });
    link.onReturn(() => void this.beat());
    this.timer = setInterval(() => void this.beat(), HEARTBEAT_MS).unref();
    await this.beat();
    for (const needs of USUAL_NEEDS) void this.consider(nameOf({ priority: "interactive", needs }));
  }

  /** Jobs that outlast the grace go back on their routes, for another worker to take at once. */
  async close(graceMs: number): Promise<void> {
    this.closed = true;
    clearInterval(this.timer);
    const paused = Promise.allSettled(this.workers.map((worker) => worker.pause(true)));
    await Promise.all([within(graceMs, this.processor.drain()), within(PARTING_MS, this.announce())]);
    const parting = async (): Promise<void> => {
      await Promise.all([paused, this.processor.abandon()]);
      // BullMQ records the ends of the last jobs only now, and their notices follow.
      for (const _ of ["ends", "notices"]) await this.connection.ping();
    };
    await within(PARTING_MS, parting()).catch(() => undefined);
    await within(PARTING_MS, Promise.allSettled(this.workers.map((worker) => worker.close(true))));
  }

  private async beat(): Promise<void> {
    const named = this.options.link.use((redis) => redis.smembers(ROUTES_KEY)).catch(() => []);
    const [routes] = await Promise.all([named, this.announce()]);
    for (const route of routes) void this.consider(route);
  }

  private async announce(): Promise<void> {
    const { link, channel } = this.options;
    const capabilities = await this.consumer.capabilities();
    const entry = { id: this.id, capabilities, ms: this.closed ? 0 : PRESENCE_MS };
    // The next heartbeat makes up for one that fails.
    await announce(link, entry).catch(() => undefined);
    if (this.announced !== (this.announced = JSON.stringify(entry))) await channel.send("roster", {});
  }

  private async check(engines: EngineName[]): Promise<void> {
    if (this.closed) return;
    await this.consumer.capabilities(engines.filter((name) => ENGINE_NAMES.includes(name)));
    if (!this.closed) await this.announce();
  }

  /** A route waits for the checks of its own engines alone, so labels are taken early. */
  private async consider(name: string): Promise<void> {
    const route = routeNamed(name);
    if (!route || this.considered.has(name)) return;
    this.considered.add(name);
    await this.check(route.needs);
    const able = covers(await this.consumer.capabilities(), route.needs);
    if (able && !this.closed) this.open(name, JOBS_AT_ONCE[route.priority]);
  }

  /** A request hears of its job's end at once. BullMQ's records wait, since Redis would make the answer wait for them. */
  private async work(job: Job): Promise<void> {
    await this.consumer.run(job);
    if (job.priority === "batch") return;
    this.tell(job, { early: true });
    await sleep(ANSWER_MS);
  }

  private tell(job: Job, how: Pick<Notices["ended"], "problem" | "early"> = {}): void {
    void this.options.channel.send("ended", { route: nameOf(job), key: job.key, ...how });
  }

  private open(route: string, concurrency: number): void {
    const { lockMs = LOCK_MS } = this.options;
    const worker = new RouteWorker<Carried>(route, (job) => this.processor.run(job), {
      connection: this.connection,
      prefix: QUEUE_PREFIX,
      concurrency,
      lockDuration: lockMs,
      lockRenewTime: lockMs / 3,
      stalledInterval: lockMs / 6,
      // The processor gives up on a job, since it can tell the culprit from those that ran beside it.
      maxStalledCount: 1000,
      runRetryDelay: 250,
      drainDelay: 2,
      skipVersionCheck: true,
      settings: { backoffStrategy: backOffMs },
    });
    worker.on("completed", ({ data }) => this.tell(data));
    worker.on("failed", (job, error) => {
      if (job?.finishedOn) this.tell(job.data, { problem: Problem.from(error.cause ?? error).toJSON() });
    });
    // The link tells of outages, and a job that one cuts off runs again.
    worker.on("error", () => undefined);
    this.workers.push(worker);
  }
}
