/** npm run bench -- [--corpus labels.jsonl] [ROW...]: each row beside its peer, in one run. */
import { readdirSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import type { Bench, Row, Server } from "./harness.js";
import { serve } from "./harness.js";
import { labelSource } from "./labels.js";

const { values, positionals } = parseArgs({
  options: { corpus: { type: "string" } },
  allowPositionals: true,
});
const known = readdirSync(new URL("rows", import.meta.url)).map((file) => file.replace(/\.ts$/, ""));
const corpus = values.corpus ?? positionals.find((word) => word.endsWith(".jsonl"));
const asked = positionals.filter((word) => word !== corpus);
const unknown = asked.find((name) => !known.includes(name));
if (unknown) throw new Error(`There is no row ${unknown}; the rows are ${known.join(", ")}`);

console.log(
  `${cpus().length} x ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}\n`,
);
console.log("| work | figtex | peer | its figure | result | target |\n| --- | --- | --- | --- | --- | --- |");
for (const name of asked.length > 0 ? asked : known) {
  const servers: Server[] = [];
  const bench: Bench = {
    labels: labelSource(corpus),
    serve: async (variables, args) => servers[servers.push(await serve(variables, args)) - 1],
  };
  try {
    const rows: Row[] = await (await import(`./rows/${name}.js`)).default(bench);
    for (const { work, ours, peer, theirs, result, target = "", met } of rows) {
      const verdict = met === undefined ? "" : met ? ": met" : ": **missed**";
      console.log(`| ${[work, ours, peer, theirs, result, target + verdict].join(" | ")} |`);
    }
  } catch (error) {
    console.error(`The row ${name} failed:`, error);
    process.exitCode = 1;
  } finally {
    for (const server of servers) await server.stop();
  }
}
