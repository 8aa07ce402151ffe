import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

export const MAIN = resolve("dist/services/cli/main.js");

/** Writes files below a folder; an object is written as indented JSON. */
export function writeTree(folder, files) {
  for (const [name, data] of Object.entries<any>(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    const isBytes = typeof data === "string" || data instanceof Uint8Array;
    writeFileSync(join(folder, name), isBytes ? data : JSON.stringify(data, null, 2));
  }
  return folder;
}

/** The environment of a user who has set nothing. */
export function plainEnvironment(variables = {}) {
  const own = Object.entries(process.env).filter(
    ([name]) => !/^(FIGTEX_(?!FONT_INDEX|REHEARSAL)|npm_|FORCE_COLOR)/.test(name),
  );
  return { ...Object.fromEntries(own), ...variables };
}

/** Starts a program. `seen` has what it has printed so far, and `ended` all of it with the status. */
export function start([program, ...args]: string[], { cwd = ".", env = {}, input = "" as any } = {}) {
  const child = spawn(program, args, { cwd, env: plainEnvironment(env) });
  const seen = { bytes: Buffer.alloc(0), stdout: "", stderr: "" };
  child.stdout.on(
    "data",
    (chunk) => (seen.stdout = String((seen.bytes = Buffer.concat([seen.bytes, chunk])))),
  );
  child.stderr.on("data", (chunk) => (seen.stderr += chunk));
  child.stdin.on("error", () => undefined).end(input);
  return { child, seen, ended: once(child, "close").then(([status]) => ({ status, ...seen })) };
}
