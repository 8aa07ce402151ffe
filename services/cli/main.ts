#!/usr/bin/env node
import { CommanderError } from "commander";
import { VERSION } from "../manifest.js";
import { annotateCommand } from "./commands/annotate.js";
import { batchCommand } from "./commands/batch.js";
import { cacheCommand } from "./commands/cache.js";
import { command } from "./commands/command.js";
import { doctorCommand } from "./commands/doctor.js";
import { renderCommand } from "./commands/render.js";
import { schemaCommand } from "./commands/schema.js";
import { serveCommand, workerCommand } from "./commands/serve.js";
import { signCommand } from "./commands/sign.js";
import { failureOf, misuse, report } from "./failure.js";

const program = command("figtex", {
  summary: "Real LaTeX and Typst on any figure.",
  options: [],
  examples: String.raw`
  figtex render '$e^{i\pi} + 1 = 0$' -o euler.svg
  figtex annotate chart.svg --replace-text -o chart.pdf
  figtex serve
  figtex render --help`,
})
  .version(VERSION)
  .enablePositionalOptions();

const COMMANDS = [
  renderCommand,
  annotateCommand,
  batchCommand,
  serveCommand,
  workerCommand,
  doctorCommand,
  cacheCommand,
  signCommand,
  schemaCommand,
];
for (const each of COMMANDS) program.addCommand(each);

// A reader such as `head` may go before the output ends.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
  if (!/^(serve|worker)$/.test(program.args[0] ?? "")) process.exit();
});

function fail(error: unknown): number {
  // Commander has printed the help: asked for, or because no command was named.
  if (error instanceof CommanderError && /help|version/i.test(error.code))
    return error.exitCode === 0 ? 0 : 2;
  const failure =
    error instanceof CommanderError
      ? misuse(error.message.replace(/^error: /, "").replace("\n", " "), "--help lists what it takes.")
      : failureOf(error);
  report(failure, process.argv.includes("--json"));
  return failure.code === "usage" ? 2 : 1;
}

await program.parseAsync().catch((error: unknown) => (process.exitCode = fail(error)));
