/** What every back end of the queue does. */
import { describe, expect, it, onTestFinished } from "vitest";
import { ENGINE_NAMES } from "../../../model/engines.js";
import type { Job } from "../../../model/job.js";
import { Problem } from "../../../model/problem.js";
import { JOBS_AT_ONCE } from "../../../services/queue/embedded.js";
import type { Queue } from "../../../services/queue/queue.js";
import { ATTEMPTS } from "../../../services/queue/retry.js";

export const eventually = (read) => expect.poll(read, { timeout: 60_000, interval: 20 });

export function jobOf(key, more = {}): Job {
  return { key, hash: key, renditions: [], needs: ["pdflatex"], priority: "interactive", ...more };
}

export function latch() {
  let open;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}

/** A worker that does `work` for each job, and lists the jobs that it was given. */
export function consumerOf(work: (job: Job) => unknown = () => {}, has: readonly string[] = ENGINE_NAMES) {
  const jobs: Job[] = [];
  const engines = ENGINE_NAMES.map((name) => ({ name, available: has.includes(name) }));
  return {
    jobs,
    run: async (job) => void (jobs.push(job) && (await work(job))),
    capabilities: async () => ({ engines, sandbox: "bubblewrap" as const }),
  };
}

export const finish = async (queue: Queue, job: Job) => (await queue.submit(job)).finished;

export function queueContract(open: () => Promise<Queue>) {
  async function queueWith(consumer?) {
    const queue = await open();
    onTestFinished(() => queue.close(0));
    if (consumer) await queue.consume(consumer);
    return queue;
  }

  describe("the queue's contract", () => {
    it("hands a job over as it was given, and tells of its end", async () => {
      const consumer = consumerOf();
      const job = jobOf("a", { renditions: [{ format: "png", scale: 2 }], needs: ["lualatex", "typst"] });
      await finish(await queueWith(consumer), job);
      expect(consumer.jobs).toEqual([job]);
    });

    it("runs fifty equal jobs once, and the same job again later", async () => {
      const { open, opened } = latch();
      const consumer = consumerOf(() => opened);
      const queue = await queueWith(consumer);
      const tickets = await Promise.all(Array.from({ length: 50 }, () => queue.submit(jobOf("a"))));
      open();
      await Promise.all(tickets.map(({ finished }) => finished));
      expect(consumer.jobs).toHaveLength(1);
      await finish(queue, jobOf("a"));
      expect(consumer.jobs).toHaveLength(2);
    });

    it("keeps jobs for the first worker, and counts them", async () => {
      const queue = await queueWith();
      const tickets = [await queue.submit(jobOf("a")), await queue.submit(jobOf("b", { priority: "batch" }))];
      const standing = () =>
        Promise.all([queue.depth(), ...["a", "b", "c"].map((key) => queue.isPending(key))]);
      expect(await standing()).toEqual([2, true, true, false]);
      await queue.consume(consumerOf());
      await Promise.all(tickets.map(({ finished }) => finished));
      expect(await standing()).toEqual([0, false, false, false]);
    });

    it("reports a document's own error whole, without trying again or blocking its key", async () => {
      const problem = new Problem("compile_error", "No such macro.", { line: 3, hint: "Define it." });
      const consumer = consumerOf(() => consumer.jobs.length === 1 && Promise.reject(problem));
      const queue = await queueWith(consumer);
      expect((await finish(queue, jobOf("a")).catch((error) => error)).toJSON()).toEqual(problem.toJSON());
      expect(consumer.jobs).toHaveLength(1);
      await finish(queue, jobOf("a"));
    });

    it("tries again after a passing fault", async () => {
      const consumer = consumerOf(
        () => consumer.jobs.length < 3 && Promise.reject(new Problem("unavailable", "")),
      );
      await finish(await queueWith(consumer), jobOf("a"));
      expect(consumer.jobs).toHaveLength(3);
    });

    it("gives up on an unexpected error that keeps coming, and keeps its text private", async () => {
      const consumer = consumerOf(() => Promise.reject(new Error("/secret/path")));
      const problem = await finish(await queueWith(consumer), jobOf("a")).catch((error) => error);
      expect([problem.code, consumer.jobs.length]).toEqual(["internal", ATTEMPTS]);
      expect(JSON.stringify(problem)).not.toContain("secret");
    });

    it("runs an interactive job while batch jobs fill their allowance", async () => {
      const { open, opened } = latch();
      const consumer = consumerOf(({ priority }) => priority === "batch" && opened);
      const queue = await queueWith(consumer);
      const batch = Array.from({ length: JOBS_AT_ONCE.batch + 20 }, (_, at) =>
        finish(queue, jobOf(`b${at}`, { priority: "batch" })),
      );
      await eventually(() => consumer.jobs.length).toBe(JOBS_AT_ONCE.batch);
      await finish(queue, jobOf("a"));
      expect(consumer.jobs).toHaveLength(JOBS_AT_ONCE.batch + 1);
      open();
      await Promise.all(batch);
    });

    it("says what its worker can do, waiting for the checks that are asked for", async () => {
      const [before, after] = await Promise.all(
        [ENGINE_NAMES, ["typst"]].map((has) => consumerOf(undefined, has).capabilities()),
      );
      let known = { ...before, engines: before.engines.map((engine) => ({ ...engine, checking: true })) };
      const capabilities = async (awaited: string[] = []) =>
        awaited.includes("xelatex") ? (known = after) : known;
      const queue = await queueWith({ ...consumerOf(), capabilities });
      expect(await queue.capabilities()).toEqual(known);
      expect(await queue.capabilities(["xelatex"])).toEqual(after);
    });

    it("finishes the job in hand as it closes, and takes no more", async () => {
      const { open, opened } = latch();
      const consumer = consumerOf(() => opened);
      const queue = await queueWith(consumer);
      await queue.checkReady();
      const { finished } = await queue.submit(jobOf("a"));
      await eventually(() => consumer.jobs.length).toBe(1);
      const closed = queue.close(60_000);
      await expect(queue.submit(jobOf("b"))).rejects.toMatchObject({ code: "unavailable" });
      await expect(queue.checkReady()).rejects.toMatchObject({ code: "unavailable" });
      open();
      await Promise.all([finished, closed]);
    });

    it("closes when the grace is over, though a job never ends", async () => {
      const consumer = consumerOf(() => latch().opened);
      const queue = await queueWith(consumer);
      await queue.submit(jobOf("a"));
      await eventually(() => consumer.jobs.length).toBe(1);
      await expect(queue.close(10)).resolves.toBeUndefined();
    });
  });
}
