/** Puts jobs on their routes, and sees that whoever waits for one learns of its end. */
import { Queue as RouteQueue } from "bullmq";
import type { RedisLink } from "../../../cache/redis/link.js";
import type { Job } from "../../../model/job.js";
import { Problem } from "../../../model/problem.js";
import { within } from "../../../model/wait.js";
import type { Ticket } from "../queue.js";
import { shuttingDown } from "../queue.js";
import { ATTEMPTS } from "../retry.js";
import type { Channel, Notices } from "./channel.js";
import type { Roster } from "./roster.js";
import { nameOf, QUEUE_PREFIX, routeNamed, ROUTES_KEY } from "./routes.js";

/** A job is looked for once it has waited this long, then less and less often. */
const REVIEW_MS = { first: 1000, longest: 8000 };

/** The most that is waited for the notice that a job has left its route, which may be lost. */
const LEAVING_MS = 1000;

/** A job that is kept would block its key; its results, or the note of its failure, are in the store. */
const JOB_OPTIONS = {
  attempts: ATTEMPTS,
  backoff: { type: "custom" },
  removeOnComplete: true,
  removeOnFail: true,
  stackTraceLimit: 0,
};

interface Waiter {
  job: Job;
  since: number;
  nextReview: number;
  added: Promise<void>;
  finished: Promise<void>;
  end(problem?: Problem): void;
}

export class Producer {
  private readonly queues = new Map<string, RouteQueue<Job>>();
  private readonly waiters = new Map<string, Waiter>();
  /** Jobs that have ended and are still on their routes, where a new one with their key would only join them. */
  private readonly leaving = new Map<string, { gone: Promise<unknown>; left(): void }>();
  /** The routes that workers have been told of. */
  private readonly told = new Set<string>();

  constructor(
    private readonly link: RedisLink,
    private readonly channel: Channel,
    private readonly roster: Roster,
  ) {}

  /** Resolves once Redis has the job. */
  async add(job: Job): Promise<Ticket> {
    const obstacle = this.roster.obstacle(job.needs);
    if (obstacle) throw obstacle;
    const id = `${nameOf(job)} ${job.key}`;
    await this.leaving.get(id)?.gone;
    const { added, finished } = this.waiters.get(id) ?? this.wait(job);
    await added;
    return { finished };
  }

  ended({ route, key, problem, early }: Notices["ended"]): void {
    const id = `${route} ${key}`;
    const waiter = this.waiters.get(id);
    waiter?.end(problem && Problem.fromJSON(problem));
    if (!early) this.leaving.get(id)?.left();
    else if (waiter) {
      let left!: () => void;
      const notice = new Promise<void>((resolve) => (left = resolve));
      this.leaving.set(id, { left, gone: within(LEAVING_MS, notice).then(() => this.leaving.delete(id)) });
    }
  }

  async isPending(key: string): Promise<boolean> {
    const ids = await this.onLiveRoutes((queue) => queue.getDeduplicationJobId(key));
    return ids.some(Boolean);
  }

  async depth(): Promise<number> {
    const counts = await this.onLiveRoutes((queue) => queue.getJobCountByTypes("wait", "active", "delayed"));
    return counts.reduce((sum, count) => sum + count, 0);
  }

  /** Finds the jobs whose notice was lost, that Redis has lost, or that no worker is left for. */
  review(): void {
    const now = Date.now();
    for (const waiter of this.waiters.values()) {
      if (now < waiter.nextReview && this.link.up) continue;
      waiter.nextReview = now + Math.min(now - waiter.since, REVIEW_MS.longest);
      const obstacle = this.roster.obstacle(waiter.job.needs);
      if (obstacle) waiter.end(obstacle);
      // One that is still there is joined, and one that has ended runs again at little cost.
      else this.send(waiter.job).catch(waiter.end);
    }
    // Redis may be emptied at any time, so the routes in use are named again.
    this.told.clear();
  }

  /** Its jobs stay in Redis. */
  async close(): Promise<void> {
    for (const waiter of this.waiters.values()) waiter.end(shuttingDown());
    for (const { left } of this.leaving.values()) left();
    await Promise.allSettled([...this.queues.values()].map((queue) => queue.close()));
  }

  private wait(job: Job): Waiter {
    const id = `${nameOf(job)} ${job.key}`;
    let end!: Waiter["end"];
    const finished = new Promise<void>((resolve, reject) => {
      end = (problem) => {
        if (this.waiters.get(id) === waiter) this.waiters.delete(id);
        if (problem) reject(problem);
        else resolve();
      };
    });
    const since = Date.now();
    const waiter: Waiter = {
      job,
      since,
      nextReview: since + REVIEW_MS.first,
      added: this.send(job),
      finished,
      end,
    };
    this.waiters.set(id, waiter);
    waiter.added.catch(end);
    finished.catch(() => undefined);
    return waiter;
  }

  private async send(job: Job): Promise<void> {
    const route = nameOf(job);
    await this.link.use(async (redis) => {
      const named = !this.told.has(route) && redis.sadd(ROUTES_KEY, route);
      this.told.add(route);
      const options = { ...JOB_OPTIONS, deduplication: { id: job.key } };
      const [isNew] = await Promise.all([named, this.queueOf(route).add("job", job, options)]);
      if (isNew) void this.channel.send("wanted", { route });
    });
  }

  /** Asks each route that a live worker could take from, or every route while there is no worker. */
  private async onLiveRoutes<T>(ask: (queue: RouteQueue<Job>) => Promise<T>): Promise<T[]> {
    await Promise.all(Array.from(this.leaving.values(), ({ gone }) => gone));
    return this.link.use(async (redis) => {
      const live = (await redis.smembers(ROUTES_KEY)).filter((name) => {
        const route = routeNamed(name);
        return route && !this.roster.obstacle(route.needs);
      });
      return Promise.all(live.map((name) => ask(this.queueOf(name))));
    });
  }

  private queueOf(route: string): RouteQueue<Job> {
    const known = this.queues.get(route);
    if (known) return known;
    const queue = new RouteQueue<Job>(route, {
      connection: this.link.client,
      prefix: QUEUE_PREFIX,
      skipWaitingForReady: true,
      // The link has warned of what there is to warn of, and nothing reads the stream of events.
      skipVersionCheck: true,
      streams: { events: { maxLen: 100 } },
    });
    queue.on("error", () => undefined);
    // One that lost Redis while it started would fail for good.
    queue.waitUntilReady().catch(() => {
      this.queues.delete(route);
      return queue.close().catch(() => undefined);
    });
    this.queues.set(route, queue);
    return queue;
  }
}
