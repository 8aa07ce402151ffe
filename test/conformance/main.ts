/** Runs a folder of real inputs through a live service: npm run conformance -- DIR [--server URL] [--only TEXT] */
import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import pLimit from "p-limit";
import { startProcess } from "../support/processes.js";
import { Server } from "./checks.js";
import { documentChecks } from "./documents.js";
import { figureChecks } from "./figures.js";
import { labelChecks } from "./labels.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { server: { type: "string" }, only: { type: "string", default: "" } },
});
const corpus = resolve(process.env.INIT_CWD ?? ".", positionals[0] ?? "");
const checks = [labelChecks, documentChecks, figureChecks]
  .flatMap((part) => (positionals.length === 1 && existsSync(corpus) ? part(corpus) : []))
  .filter(({ name }) => name.includes(values.only));
if (checks.length === 0) {
  console.error("Usage: npm run conformance -- DIR [--server URL] [--only TEXT]");
  console.error("DIR holds any of labels.jsonl, tikz/, typst/ and figures/. Nothing to check was found.");
  process.exit(2);
}

const service = values.server ? undefined : await startProcess(["serve"], {}, process.env);
const server = new Server(values.server?.replace(/\/$/, "") ?? service!.url);
let failed = 0;
try {
  await pLimit(availableParallelism() + 1).map(checks, ({ name, run }) =>
    run(server).catch((error) => {
      failed++;
      console.log(`FAIL ${name}: ${error.message}`);
    }),
  );
} finally {
  await service?.stop();
}
console.log(`conformance: ${checks.length - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
