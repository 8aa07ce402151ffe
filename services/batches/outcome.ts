/** Seeing one document of a batch through to its end. */
import { setTimeout as sleep } from "node:timers/promises";
import { Problem } from "../../model/problem.js";
import type { Rendition } from "../../model/rendition.js";
import { parseJsonText } from "../api/json.js";
import type { Documents } from "../documents.js";
import { ATTEMPTS, backOffMs } from "../queue/retry.js";
import type { Outcome } from "./storage.js";

export interface Entry {
  index: number;
  /** The document's JSON, unchecked. */
  line: string;
  renditions: Rendition[];
}

export interface EntryContext {
  documents: Documents;
  isEngineAway(): Promise<boolean>;
  onFault(problem: Problem): void;
}

/** Waiting mends neither a document's own fault nor the lack of an engine. */
export function isLasting(problem: Problem): boolean {
  return problem.permanent || problem.code === "engine_unavailable";
}

export function failure(problem: Problem, index: number): Extract<Outcome, { error: unknown }> {
  return { error: problem.within(`/documents/${index}`).toJSON() };
}

async function make(documents: Documents, { line, renditions }: Entry): Promise<string> {
  const accepted = await documents.accept(parseJsonText(line, "The document"));
  await documents.render(accepted, renditions, "batch");
  return accepted.hash;
}

/** Outwaits passing faults, however long they last. Undefined if `signal` ends the wait. */
export async function outcomeOf(
  entry: Entry,
  context: EntryContext,
  signal: AbortSignal,
): Promise<Outcome | undefined> {
  const { documents, onFault } = context;
  for (let attempt = 1, unexpected = 0; !signal.aborted; attempt++) {
    try {
      return { hash: await make(documents, entry) };
    } catch (error) {
      const problem = Problem.from(error);
      const briefly =
        problem.code === "engine_unavailable" && (await context.isEngineAway().catch(() => true));
      if (isLasting(problem) && !briefly) return failure(problem, entry.index);
      onFault(problem);
      // An unexpected error that keeps coming is this document's, and must not hold the batch open for ever.
      if (problem.code === "internal" && ++unexpected >= ATTEMPTS) return failure(problem, entry.index);
      await sleep(backOffMs(attempt), undefined, { signal }).catch(() => undefined);
    }
  }
  return undefined;
}
