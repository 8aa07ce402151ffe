#!/usr/bin/env node
import { parseArgs } from "node:util";
import { Problem } from "../../model/problem.js";
import { readConfig } from "../config.js";
import { serve } from "./serve.js";

try {
  const { values, positionals } = parseArgs({
    options: { "no-worker": { type: "boolean" } },
    allowPositionals: true,
  });
  const [command] = positionals;
  if (command !== "serve" && command !== "worker")
    throw new Problem("invalid_request", "Usage: figtex serve [--no-worker] | figtex worker");
  await serve(readConfig(), { api: command === "serve", worker: !values["no-worker"] });
  process.exit(0);
} catch (error) {
  const hint = error instanceof Problem ? error.diagnostics[0]?.hint : undefined;
  console.error([`figtex: ${(error as Error).message}`, hint].filter(Boolean).join("\n"));
  process.exit(1);
}
