/** A batch and single documents on two APIs and two workers, while each of them and Redis is killed and restarted. */
import { setTimeout as sleep } from "node:timers/promises";
import { startProcess } from "../support/processes.js";
import { startRedis } from "../support/redis.js";
import { faultOf, makeCases } from "./cases.js";

export interface Chaos {
  documents: number;
  /** In each round, every process is killed once. */
  rounds: number;
  /** Fixes the documents, the order of the kills and their places in the batch. */
  seed: number;
  seconds: number;
  say?: (line: string) => void;
}

/** Park and Miller's generator. */
function seeded(seed: number) {
  let state = 1 + ((Math.abs(seed) * 7919) % 2147483646);
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

export async function runChaos({ documents, rounds, seed, seconds, say = () => {} }: Chaos) {
  const random = seeded(seed);
  const singles = 5 * rounds;
  const all = makeCases(singles + documents, random);
  const [alone, cases] = [all.slice(0, singles), all.slice(singles)];
  const deadline = Date.now() + 1000 * seconds;

  const redis = await startRedis();
  // A narrow window keeps the batch going for long enough to be hit.
  const variables = { FIGTEX_REDIS_URL: redis.url, FIGTEX_BATCH_WINDOW: "24", FIGTEX_GRACE: "0" };
  const roles = [["serve", "--no-worker"], ["serve", "--no-worker"], ["worker"], ["worker"]];
  const processes = await Promise.all(roles.map((args) => startProcess(args, variables)));
  const [first, second, third, fourth] = processes;
  const targets = { "API 1": first, "API 2": second, "worker 1": third, "worker 2": fourth, Redis: redis };
  const restarts: Record<string, Promise<unknown>> = {};

  /** Asks the APIs in turn, as a client behind a balancer would, until one gives an answer that `takes`. */
  async function ask(path, body?, takes = (status) => status < 500) {
    for (let turn = 0, last; ; turn++) {
      if (Date.now() >= deadline) throw new Error(`${path} got no answer in time; the last was ${last}`);
      try {
        const init = body === undefined ? {} : { method: "POST", body: JSON.stringify(body) };
        const response = await fetch(processes[turn % 2].url + path, {
          ...init,
          headers: { "content-type": "application/json" },
        });
        const answer: any = await response.json();
        if (takes((last = response.status))) return response.ok ? answer : { error: answer };
      } catch (error) {
        last = error;
      }
      await sleep(50);
    }
  }

  try {
    const { links } = await ask("/v1/batches", {
      documents: cases.map(({ document }) => document),
      inline: "svg",
    });
    async function reach(count) {
      for (; ; await sleep(10)) {
        const { done, failed, error } = await ask(`${links.self}?limit=0`);
        if (error) throw new Error(`The batch is lost: ${error.detail}`);
        if (done + failed >= count) return done + failed;
      }
    }

    const order = Array.from({ length: rounds }, () =>
      Object.keys(targets)
        .map((name) => ({ name, rank: random() }))
        .sort((a, b) => a.rank - b.rank),
    ).flat();
    const kills: { name: string; at: number }[] = [];
    const posted = [];
    for (const [index, { name }] of order.entries()) {
      const [place, downMs] = [(0.6 * (index + random())) / order.length, 1500 * random()];
      await restarts[name];
      await reach(Math.ceil(documents * place));
      // Accepted just before the kill, so that it is in flight.
      posted.push(await ask("/v1/documents?wait=0", alone[index].document));
      kills.push({ name, at: await reach(0) });
      await targets[name].kill();
      say(`killed ${name} with ${kills.at(-1)!.at} of ${documents} ended`);
      restarts[name] = sleep(downMs).then(() => targets[name].start());
    }
    await Promise.all([reach(documents), ...Object.values(restarts)]);

    const results = [];
    while (results.length < documents)
      results.push(...(await ask(`${links.self}?offset=${results.length}`)).results);
    // If Redis was killed within a sync of its file, only the API that took a single document may have it.
    const ended = (status) => status === 200 || status === 422;
    const handles = await Promise.all(
      posted.map((each) => (each.hash ? ask(`/v1/documents/${each.hash}`, undefined, ended) : each)),
    );
    const faults = [...handles, ...results].flatMap((result, at) => {
      const fault = faultOf(all[at], result);
      return fault ? `${JSON.stringify(all[at].document)}: ${fault}` : [];
    });
    const { status, done, failed } = await ask(`${links.self}?limit=0`);
    const bad = cases.filter(({ code }) => code).length;
    if (status !== "done" || failed !== bad || done !== documents - bad)
      faults.push(
        `The batch is ${status} with ${done} done and ${failed} failed, of which ${bad} should be.`,
      );
    return { kills, faults, checked: all.length };
  } finally {
    await Promise.allSettled(Object.values(restarts));
    await Promise.all(processes.map((each) => each.stop()));
    await redis.stop();
  }
}
