import { expect, it } from "vitest";
import { missing } from "../support/tools.js";
import { runChaos } from "./chaos.js";

it.skipIf(missing("redis-server", "pdflatex"))(
  "ends every accepted document right, while each process and Redis is killed",
  async () => {
    const { kills, faults } = await runChaos({ documents: 300, rounds: 1, seed: 1, seconds: 280 });
    expect(faults).toEqual([]);
    expect(kills.filter(({ at }) => at < 300)).toHaveLength(5);
  },
  300_000,
);
