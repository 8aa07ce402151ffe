import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { BRIEF_MS, EXPECT_MS, ROOM, withRightOfWay } from "../../../services/queue/right-of-way.js";
import { consumerOf, jobOf, latch } from "./contract.js";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** Batch jobs never end here, and requests end when `answer` is called. */
function setUp() {
  const { open: answer, opened } = latch();
  const consumer = consumerOf(({ priority }) => (priority === "batch" ? latch().opened : opened));
  const { run } = withRightOfWay(consumer);
  return {
    answer,
    request: () => run(jobOf("r")),
    batch: (count) => Array.from({ length: count }, () => run(jobOf("b", { priority: "batch" }))),
    started: () => consumer.jobs.filter(({ priority }) => priority === "batch").length,
  };
}

it("starts all batch jobs while no request comes, and a request at once among them", async () => {
  const { batch, started, request, answer } = setUp();
  batch(100);
  expect(started()).toBe(100);
  answer();
  await expect(request()).resolves.toBeUndefined();
});

it("holds batch jobs during a request, starts a few after it, and all once requests have stopped", async () => {
  const { batch, started, request, answer } = setUp();
  const answered = request();
  batch(1000);
  expect(started()).toBe(0);
  answer();
  await answered;
  await vi.advanceTimersByTimeAsync(1);
  expect(started()).toBe(ROOM);
  await vi.advanceTimersByTimeAsync(EXPECT_MS + 2 * BRIEF_MS);
  expect(started()).toBe(1000);
});

it("lets no slow job, of either kind, hold the others up", async () => {
  const { batch, started, request } = setUp();
  void request();
  batch(100);
  await vi.advanceTimersByTimeAsync(3 * BRIEF_MS);
  expect(started()).toBe(3 * ROOM);
});
