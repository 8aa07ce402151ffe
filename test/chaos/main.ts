/** npm run chaos -- [--seed N] [--documents N] [--rounds N] */
import { randomInt } from "node:crypto";
import { parseArgs } from "node:util";
import { runChaos } from "./chaos.js";

const number = (fallback: number) => ({ type: "string", default: String(fallback) }) as const;
const { values } = parseArgs({
  options: { seed: number(randomInt(1e6)), documents: number(2000), rounds: number(2) },
});
const [seed, documents, rounds] = [values.seed, values.documents, values.rounds].map(Number);
if (![seed, documents, rounds].every((each) => Number.isInteger(each) && each >= 0))
  throw new Error("--seed, --documents and --rounds take whole numbers");

console.log(`seed ${seed}`);
const { kills, faults, checked } = await runChaos({
  seed,
  documents,
  rounds,
  seconds: 900,
  say: console.log,
});
const hits = kills.filter(({ at }) => at < documents).length;
for (const fault of faults) console.log(fault);
console.log(`${checked} documents, ${hits} kills while the batch ran, ${faults.length} wrong`);
process.exitCode = faults.length > 0 ? 1 : 0;
