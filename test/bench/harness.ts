/** What every benchmark row is given, and gives back. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { Agent, request } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { temporaryDir } from "../support/folders.js";

export interface Row {
  work: string;
  /** With its unit, as "1.4 ms". */
  ours: string;
  peer: string;
  theirs: string;
  /** What the target is about, as "12 times faster". */
  result: string;
  target?: string;
  met?: boolean;
}

export interface Answer {
  status: number;
  headers: Record<string, any>;
  body: Buffer;
}

export interface Server {
  url: string;
  pid: number;
  /** From the start of the process to its first answer. */
  readyMs: number;
  get(path: string, headers?): Promise<Answer>;
  /** Posts JSON, or a Buffer as it is. */
  post(path: string, body: unknown): Promise<Answer>;
  /** Resolves once the service and all its processes use no CPU. */
  idle(): Promise<void>;
  stop(): Promise<void>;
}

export interface Bench {
  /** Starts the built service with an empty store, and waits until it is warm and idle. */
  serve(variables?: Record<string, string>, args?: string[]): Promise<Server>;
  /** `count` labels that differ from each other and from all that were handed out before. */
  labels(count: number): string[];
}

export function median(values: number[]) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export async function timed(work: () => unknown) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export function figure(value: number) {
  return value >= 100 ? Math.round(value).toLocaleString("en") : value.toPrecision(value >= 10 ? 3 : 2);
}

export const ms = (value: number) => `${figure(value)} ms`;

/** A row whose target is to be `times` as fast as the peer. */
export function faster(work: string, oursMs: number, peer: string, theirsMs: number, times: number): Row {
  const ratio = theirsMs / oursMs;
  const result = `${figure(ratio)} times as fast`;
  return {
    work,
    ours: ms(oursMs),
    peer,
    theirs: ms(theirsMs),
    result,
    target: `${times} times`,
    met: ratio >= times,
  };
}

/** A process and all that descends from it. Needs Linux's /proc, as do the two below. */
export function family(pid: number): number[] {
  try {
    const tasks = readdirSync(`/proc/${pid}/task`);
    const children = tasks.flatMap((task) =>
      readFileSync(`/proc/${pid}/task/${task}/children`, "utf8").split(" "),
    );
    return [pid, ...children.filter(Boolean).flatMap((child) => family(Number(child)))];
  } catch {
    return [];
  }
}

function sumOver(pid: number, file: string, value: (text: string) => number) {
  return family(pid).reduce((sum, each) => {
    try {
      return sum + (value(readFileSync(`/proc/${each}/${file}`, "utf8")) || 0);
    } catch {
      return sum;
    }
  }, 0);
}

/** The proportional set size of a process's family, in MB. */
export function memoryOf(pid: number) {
  return sumOver(pid, "smaps_rollup", (text) => Number(/^Pss: +(\d+)/m.exec(text)?.[1]) / 1024);
}

/** The CPU time of a process's family so far, in ms. */
export function cpuOf(pid: number) {
  const ticks = (stat: string) => stat.split(") ")[1].split(" ").slice(11, 15);
  return sumOver(pid, "stat", (stat) => 10 * ticks(stat).reduce((sum, each) => sum + Number(each), 0));
}

/** A client on kept-alive connections, which costs far less a request than fetch does. */
export function httpClient(url: string) {
  const agent = new Agent({ keepAlive: true });
  const send = (method, path, headers, body?) =>
    new Promise<Answer>((resolve, reject) => {
      const sent = request(url + path, { method, agent, headers }, (response) => {
        const chunks: Buffer[] = [];
        response.on("data", (chunk) => chunks.push(chunk));
        response.on("end", () =>
          resolve({ status: response.statusCode!, headers: response.headers, body: Buffer.concat(chunks) }),
        );
      });
      sent.on("error", reject).end(body);
    });
  return {
    get: (path, headers = {}) => send("GET", path, headers),
    post: (path, body) =>
      Buffer.isBuffer(body)
        ? send("POST", path, {}, body)
        : send("POST", path, { "content-type": "application/json" }, JSON.stringify(body)),
    close: () => agent.destroy(),
  };
}

export async function serve(variables = {}, args = ["serve"]): Promise<Server> {
  const dataDir = temporaryDir();
  const start = performance.now();
  const env = { ...process.env, FIGTEX_PORT: "0", FIGTEX_DATA_DIR: dataDir, ...variables };
  const child = spawn(process.execPath, ["dist/services/cli/main.js", ...args], {
    env,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const pid = child.pid!;
  const url = await new Promise<string>((resolve, reject) => {
    let output = "";
    const read = (chunk) => {
      if (output.length < 10_000) output += chunk;
      const found =
        args[0] === "worker" ? output.includes("engines:") && [""] : /http:\/\/[\d.]+:\d+/.exec(output);
      if (found) resolve(found[0]);
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    child.once("exit", () => reject(new Error(`The service did not start: ${output}`)));
  });
  const { close, ...client } = httpClient(url);
  if (url) await client.get("/readyz");
  const readyMs = performance.now() - start;
  if (url) await client.get("/v1/engines");
  const idle = async () => {
    for (let before = -1, tries = 0; before !== (before = cpuOf(pid)) && tries < 300; tries++)
      await sleep(100);
  };
  await sleep(1000);
  await idle();
  const stop = async () => {
    close();
    child.kill();
    if (child.exitCode === null) await once(child, "exit");
    rmSync(dataDir, { recursive: true, force: true });
  };
  return { url, pid, readyMs, ...client, idle, stop };
}
