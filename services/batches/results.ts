/** From a batch's outcomes to what its client is given. */
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Handle } from "../../model/handle.js";
import type { ProblemJson } from "../../model/problem.js";
import { Problem } from "../../model/problem.js";
import type { Rendition } from "../../model/rendition.js";
import type { Documents } from "../documents.js";
import { failure, isLasting } from "./outcome.js";
import type { Outcome } from "./storage.js";

export type Result = { handle: Handle; pictures: Buffer[] } | { error: ProblemJson } | null;

/** Read together, which saves round trips to Redis and bounds what is in memory. */
const AT_ONCE = 16;

interface Reading {
  documents: Documents;
  /** The index of the first outcome. */
  from: number;
  renditions: Rendition[];
}

/** What has left the store since is made again; what cannot be is that document's error. */
async function resultOf(outcome: Outcome | undefined, index: number, reading: Reading): Promise<Result> {
  if (!outcome || "error" in outcome) return outcome ?? null;
  const { documents, renditions } = reading;
  try {
    const { handle, pictures } = await documents.render(outcome, renditions, "batch");
    return { handle, pictures: pictures.map(({ bytes }) => bytes) };
  } catch (error) {
    if (error instanceof Problem && isLasting(error)) return failure(error, index);
    throw error;
  }
}

/** Each outcome's index and result, in order. */
export async function* readResults(
  outcomes: (Outcome | undefined)[],
  reading: Reading,
): AsyncGenerator<[number, Result]> {
  for (let at = 0; at < outcomes.length; at += AT_ONCE) {
    const first = reading.from + at;
    const some = outcomes.slice(at, at + AT_ONCE);
    const results = await Promise.all(some.map((outcome, step) => resultOf(outcome, first + step, reading)));
    for (const [step, result] of results.entries()) yield [first + step, result];
    await nextTurn();
  }
}
