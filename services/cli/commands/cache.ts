import type { Command } from "commander";
import { Argument, Option } from "commander";
import { Transport } from "../../client/transport.js";
import { readConfig } from "../../config/index.js";
import type { Pruning, Usage } from "../../upkeep.js";
import { serverUrl } from "../backend.js";
import { misuse, printJson } from "../failure.js";
import type { Flags } from "../flags.js";
import { readFlags, serverOptions } from "../flags.js";
import { command } from "./command.js";

interface CacheFlags extends Flags {
  keep?: string;
  olderThan?: string;
}

interface Upkeep {
  place: string;
  measure(): Promise<Usage>;
  prune(pruning: Pruning): Promise<Usage>;
}

async function upkeepOf({ server, apiKey }: Flags): Promise<Upkeep> {
  if (!server) {
    const [config, { measureStore, pruneStore }] = [readConfig(), await import("../../upkeep.js")];
    return {
      place: config.dataDir,
      measure: () => measureStore(config),
      prune: (how) => pruneStore(config, how),
    };
  }
  const transport = new Transport({ url: serverUrl(server), apiKey });
  return {
    place: transport.url,
    measure: () => transport.json("/v1/cache"),
    prune: ({ capBytes }) => transport.json("/v1/cache", { method: "DELETE", query: { keep: capBytes } }),
  };
}

function size(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${(bytes / 1024 ** power).toFixed(power > 0 ? 1 : 0)} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}

const totalOf = ({ documents, renditions }: Usage): number => documents.bytes + renditions.bytes;

async function cache(action: "size" | "prune", flags: CacheFlags): Promise<void> {
  const { keep, olderThan, server, json } = flags;
  if (action === "size" && (keep ?? olderThan) !== undefined)
    throw misuse("--keep and --older-than go with figtex cache prune.");
  if (server && olderThan)
    throw misuse(
      "A service's documents cannot be removed from afar.",
      "Run this on its machine, or set FIGTEX_RETENTION there.",
    );
  const pruning = readFlags({ "--keep": keep, "--older-than": olderThan }, (read) => ({
    capBytes: read.bytes("--keep", olderThan ? Number.MAX_SAFE_INTEGER : 0, { least: 0 }),
    retentionMs: read.duration("--older-than"),
  }));
  const { place, measure, prune } = await upkeepOf(flags);
  const before = await measure();
  const usage = action === "prune" ? await prune(pruning) : before;
  const freed = Math.max(0, totalOf(before) - totalOf(usage));
  if (json) return printJson({ place, ...usage, ...(action === "prune" && { freed }) });
  const rows = Object.entries(usage).map(
    ([name, { count, bytes }]) =>
      `${name.padEnd(11)}${String(count).padStart(9)}${size(bytes).padStart(11)}\n`,
  );
  process.stdout.write(`${place}\n${rows.join("")}${action === "prune" ? `${size(freed)} freed\n` : ""}`);
}

export const cacheCommand: Command = command("cache", {
  summary: "Tell the size of the store, or prune it.",
  options: [
    new Option("--keep <size>", "Keep up to this much of the pictures that were used last. By default none."),
    new Option(
      "--older-than <time>",
      "Remove the documents that were not used for this long, and their pictures.",
    ),
    ...serverOptions(),
  ],
  examples: `
  figtex cache
  figtex cache prune --keep 200MB
  figtex cache prune --older-than 30d`,
})
  .addArgument(new Argument("[action]").choices(["size", "prune"]).default("size"))
  .action(cache);
