import { resolve } from "node:path";
import type { Command } from "commander";
import { Option } from "commander";
import { withBackend } from "../backend.js";
import { listItems } from "../batch/items.js";
import { ProgressBar } from "../batch/progress.js";
import type { Result } from "../batch/run.js";
import { runBatch } from "../batch/run.js";
import { describe, misuse, printable, printJson } from "../failure.js";
import type { Flags } from "../flags.js";
import { documentOptions, pictureOptions } from "../flags.js";
import type { Located } from "../input/sources.js";
import { renditionFor } from "../output.js";
import { command } from "./command.js";

interface BatchFlags extends Flags {
  output: string;
  force?: boolean;
  all?: boolean;
}

function diagnosticsOf(result: Result): Located[] {
  if (result.status === "failed") return result.error.diagnostics;
  return result.status === "rendered" ? result.warnings : [];
}

async function batch(input: string, flags: BatchFlags): Promise<void> {
  const { json, quiet, force = false } = flags;
  const [folder, rendition] = [resolve(flags.output), renditionFor(flags)];
  const { items, parts, warnings } = await listItems(input, folder, flags);
  if (items.length === 0) throw misuse(`${input === "-" ? "Standard input" : input} holds no documents.`);
  const counts = { rendered: 0, unchanged: 0, failed: 0 };
  const bar = new ProgressBar(items.length, process.stderr.isTTY && !json && !quiet);
  const onProgress = (ahead: number): void =>
    bar.update(counts.rendered + counts.unchanged + counts.failed + ahead, counts.failed);
  const onResult = (result: Result): void => {
    counts[result.status]++;
    const told = diagnosticsOf(result);
    if (json) printJson(result);
    else if (told.length > 0) {
      bar.clear();
      process.stderr.write(describe(told));
    }
  };
  if (!json) process.stderr.write(describe(warnings));
  onProgress(0);
  await withBackend(flags, (backend) =>
    runBatch(items, { backend, folder, rendition, force, onResult, onProgress }),
  ).finally(() => bar.clear());
  if (counts.failed > 0) process.exitCode = 1;
  if (json) return printJson({ summary: { total: items.length, ...counts, parts, warnings } });
  if (quiet) return;
  const named = `${parts.slice(0, 5).join(", ")}${parts.length > 5 ? ` and ${parts.length - 5} more` : ""}`;
  if (parts.length > 0)
    process.stderr.write(printable(`Parts of other documents, which --all renders too: ${named}\n`));
  process.stderr.write(
    `${counts.rendered} rendered, ${counts.unchanged} unchanged, ${counts.failed} failed\n`,
  );
}

export const batchCommand: Command = command("batch", {
  summary: "Render a folder, or NDJSON, into a folder. Run it again to do only what is left.",
  options: [
    new Option("-o, --output <folder>", "Where the pictures go.").makeOptionMandatory(),
    new Option("--force", "Also render what has not changed."),
    new Option("--all", "Also render the files that other documents use."),
    ...pictureOptions(),
    ...documentOptions(),
  ],
  examples: `
  figtex batch figures -o build --format pdf
  figtex batch labels.ndjson -o labels --format png --density 4
  figtex batch labels.ndjson -o labels --server http://127.0.0.1:3000 --json`,
})
  .argument("<input>", "A folder; or NDJSON, a document on each line, as a file or - for standard input.")
  .action(batch);
