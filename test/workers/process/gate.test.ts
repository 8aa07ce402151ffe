import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Gate } from "../../../workers/process/gate.js";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function crowd(gate, priority, count) {
  const leaves: (() => void)[] = [];
  for (let index = 0; index < count; index++) void gate.enter(priority).then((leave) => leaves.push(leave));
  return leaves;
}

test("admits as many as it has slots, and one more for each that leaves", async () => {
  const inside = crowd(new Gate(2), "interactive", 5);
  await vi.advanceTimersByTimeAsync(0);
  expect(inside).toHaveLength(2);
  inside[0]();
  inside[0]();
  await vi.advanceTimersByTimeAsync(0);
  expect(inside).toHaveLength(3);
});

test("lets others past slow holders, up to its bound", async () => {
  const inside = crowd(new Gate(2, 5), "interactive", 9);
  await vi.advanceTimersByTimeAsync(300);
  expect(inside).toHaveLength(4);
  await vi.advanceTimersByTimeAsync(60_000);
  expect(inside).toHaveLength(5);
});

test("never keeps a request behind batch work", async () => {
  const gate = new Gate(1);
  crowd(gate, "batch", 10);
  const inside = crowd(gate, "interactive", 1);
  await vi.advanceTimersByTimeAsync(0);
  expect(inside).toHaveLength(1);
});
