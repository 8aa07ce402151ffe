import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/build.ts"],
    testTimeout: 90_000,
    hookTimeout: 90_000,
    // Each test file starts engines of its own, which need the cores.
    maxWorkers: 2,
  },
});
