/** A redis-server of a test's or a benchmark's own, on a free port of loopback. */
import type { ChildProcess } from "node:child_process";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { createServer } from "node:net";
import { Redis } from "ioredis";
import { temporaryDir } from "./folders.js";

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Signals a process and waits for its end. */
export async function end(child: ChildProcess, signal: NodeJS.Signals = "SIGKILL") {
  if (child.exitCode !== null || child.signalCode !== null) return child.exitCode;
  child.kill(signal);
  return (await once(child, "exit"))[0];
}

/** Resolves with the first match of `pattern` in what a process prints; rejects if it ends first. */
export function printed(child: ChildProcess, pattern: RegExp) {
  return new Promise<RegExpExecArray>((resolve, reject) => {
    let output = "";
    const read = (chunk) => {
      output = (output + chunk).slice(-20_000);
      const found = pattern.exec(output);
      if (found) resolve(found);
    };
    child.stdout!.on("data", read);
    child.stderr!.on("data", read);
    child.once("error", reject).once("close", () => reject(new Error(`${child.spawnfile} ended: ${output}`)));
  });
}

/** By default it has an append-only file and never evicts, as a deployment's does. */
export async function startRedis(settings: string[] = ["--appendonly", "yes"]) {
  const dir = temporaryDir();
  let port: number;
  let child: ChildProcess;
  const start = async () => {
    const place = ["--bind", "127.0.0.1", "--port", String(port), "--dir", dir, "--save", ""];
    child = spawn("redis-server", [...settings, ...place], { stdio: ["ignore", "pipe", "pipe"] });
    await printed(child, /Ready to accept connections/);
  };
  // Another process may take the port between its being found and its being used.
  for (let tries = 1; ; tries++) {
    port = await freePort();
    const error = await start().catch((fault) => fault);
    if (!error) break;
    if (tries === 3) throw error;
  }
  const url = `redis://127.0.0.1:${port}`;
  const reap = () => child.kill("SIGKILL");
  process.once("exit", reap);
  return {
    url,
    port,
    /** Starts it again after `kill`, on the same port and with the same folder. */
    start,
    kill: () => end(child),
    signal: (signal: NodeJS.Signals) => child.kill(signal),
    /** One command, on a connection of its own. */
    async call(command: string, ...args: (string | number)[]): Promise<any> {
      const client = new Redis(url);
      return client.call(command, ...args).finally(() => client.disconnect());
    },
    async stop() {
      process.off("exit", reap);
      await end(child);
      rmSync(dir, { recursive: true, force: true });
    },
  };
}

export type TestRedis = Awaited<ReturnType<typeof startRedis>>;
