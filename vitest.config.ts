import { defineConfig } from "vitest/config";
import type { TestSpecification } from "vitest/node";
import { BaseSequencer } from "vitest/node";

/** The files that start whole services as processes, which take longest. */
const SLOW = /test\/(docs|chaos|guards|services\/cli)\/|tectonic|without-tex/;

/** A slow file that starts last would run on alone, with the other cores idle. */
class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const slow = ({ moduleId }: TestSpecification) => Number(SLOW.test(moduleId));
    return (await super.sort(files)).toSorted((a, b) => slow(b) - slow(a));
  }
}

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/build.ts"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Each test file starts engines of its own, which need the cores.
    maxWorkers: 3,
    sequence: { sequencer: SlowFirst },
  },
});
