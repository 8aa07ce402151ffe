/** A folder that looks like the checkout to the docs' commands, and takes what they write. */
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { chmodSync, cpSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { MAIN, start, writeTree } from "../support/cli.js";
import { temporaryDir } from "../support/folders.js";
import type { Block } from "./blocks.js";

const USUAL = /(127\.0\.0\.1|localhost):3000/g;

/** The client's default address is in no block's text, and no other address may be reached. */
const redirect = (host) => `const real = fetch;
  globalThis.fetch = (url, init) => {
    const moved = new URL(String(url).replace(${USUAL}, "${host}"));
    return moved.hostname === "127.0.0.1" ? real(moved, init) : Promise.reject(new Error("not loopback"));
  };`;

/** A page's shell blocks share their variables and functions, as they would in one terminal. */
const inSession = (text) =>
  `. ./.session; set -aeo pipefail\n${text}\n{ export -p; declare -f; } > "$STAGE/.session"`;

export function openStage(url: string, dataDir: string) {
  const { host } = new URL(url);
  const cwd = writeTree(temporaryDir(), {
    "package.json": { type: "module" },
    "node_modules/.bin/figtex": `#!/bin/sh\nexec "${process.execPath}" "${MAIN}" "$@"\n`,
    ".redirect.mjs": redirect(host),
    ".session": "",
  });
  chmodSync(join(cwd, "node_modules/.bin/figtex"), 0o755);
  for (const name of ["examples", "templates", "docs"]) cpSync(name, join(cwd, name), { recursive: true });
  symlinkSync(resolve("dist"), join(cwd, "dist"));
  symlinkSync(resolve("."), join(cwd, "node_modules/figtex"));
  for (const name of readdirSync("node_modules").filter((each) => !each.startsWith(".")))
    symlinkSync(resolve("node_modules", name), join(cwd, "node_modules", name));
  const env = {
    STAGE: cwd,
    PATH: join(cwd, "node_modules/.bin") + delimiter + process.env.PATH,
    NODE_OPTIONS: `--import ${join(cwd, ".redirect.mjs")}`,
    FIGTEX_DATA_DIR: dataDir,
  };

  let running;

  /** Runs a block. `refusals` are the error statuses that curl was given, whatever it did with them. */
  async function run({ language, text }: Block) {
    const refusals: string[] = [];
    const onAnswer = ({ request, response }: any) => {
      if (response.statusCode >= 400 && request.headers["user-agent"]?.startsWith("curl/"))
        refusals.push(`${response.statusCode} ${request.method} ${request.url}`);
    };
    const moved = text.replace(USUAL, host).replaceAll("npx figtex", "figtex");
    writeTree(cwd, { ".block.mjs": moved });
    subscribe("http.server.response.finish", onAnswer);
    const command = language === "js" ? [process.execPath, ".block.mjs"] : ["bash", "-c", inSession(moved)];
    const { child, ended } = start(command, { cwd, env });
    running = child;
    const { status, stdout, stderr } = await ended.finally(() =>
      unsubscribe("http.server.response.finish", onAnswer),
    );
    return { status, refusals, printed: (stdout + stderr).slice(-2000) };
  }

  function close() {
    running?.kill();
    rmSync(cwd, { recursive: true, force: true });
  }
  return { cwd, run, close };
}
