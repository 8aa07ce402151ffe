/** Renders a batch's documents into a folder, a part at a time. */
import { createHash } from "node:crypto";
import { join } from "node:path";
import pLimit from "p-limit";
import type { FigtexDocument, Handle, Rendition } from "../../client/types.js";
import type { Backend } from "../backend.js";
import type { Failure } from "../failure.js";
import { failureOf, isElsewhere } from "../failure.js";
import { shown } from "../input/files.js";
import type { Located } from "../input/sources.js";
import { Sources } from "../input/sources.js";
import { checkNotInput, writePicture } from "../output.js";
import type { Item } from "./items.js";
import { Journal } from "./journal.js";

export type Result = { output: string } & (
  | ({ status: "rendered"; warnings: Located[] } & Pick<Handle, "hash" | "width" | "height" | "depth">)
  | { status: "unchanged" }
  | { status: "failed"; error: Failure }
);

export interface Plan {
  backend: Backend;
  folder: string;
  rendition: Rendition;
  /** Renders what the folder has already, too. */
  force: boolean;
  onResult(result: Result): void;
  /** How many have been compiled, of those whose results are still to come. */
  onProgress(ahead: number): void;
}

interface Job {
  name: string;
  stamp: string;
  document: FigtexDocument;
  sources: Sources;
}

/** A part ends at whichever comes first. It fills TeX's shared runs, and stays well inside a request's limit. */
const PART = { documents: 256, characters: 8 * 2 ** 20 };

const FETCHES_AT_ONCE = 8;

async function runPart(jobs: Job[], journal: Journal, plan: Plan): Promise<void> {
  const { backend, folder, rendition } = plan;
  const outcomes = await backend
    .prepare(
      jobs.map(({ document }) => document),
      rendition,
      plan.onProgress,
      // A document that is too large for a request has a part to itself, and so fails alone.
    )
    .catch((error: unknown) => jobs.map(() => ({ error })));
  const results = await pLimit(FETCHES_AT_ONCE).map(
    jobs,
    async ({ name, stamp, sources }, index): Promise<Result> => {
      const [outcome, path] = [outcomes[index]!, join(folder, name)];
      try {
        if ("error" in outcome) throw outcome.error;
        const { bytes, hash, width, height, depth } = await backend.render({ hash: outcome.hash }, rendition);
        checkNotInput(path, sources);
        writePicture(path, bytes);
        journal.add({ name, stamp, bytes: bytes.length });
        const warnings = [...sources.warnings, ...outcome.warnings.map((each) => sources.locate(each))];
        return { output: shown(path), status: "rendered", hash, width, height, depth, warnings };
      } catch (error) {
        const failure = failureOf(error, sources);
        if (isElsewhere(failure)) throw failure;
        return { output: shown(path), status: "failed", error: failure };
      }
    },
  );
  results.forEach(plan.onResult);
}

/** One bad document fails alone. A fault of the service or the machine ends the run. */
export async function runBatch(items: Item[], plan: Plan): Promise<void> {
  const { folder, rendition } = plan;
  const journal = new Journal(folder);
  let [jobs, characters] = [[] as Job[], 0];
  for (const item of items) {
    const [name, sources] = [`${item.name}.${rendition.format}`, new Sources()];
    const output = shown(join(folder, name));
    let text: string;
    let document: FigtexDocument;
    try {
      document = item.load(sources) as FigtexDocument;
      text = JSON.stringify([document, rendition]);
    } catch (error) {
      const failure = failureOf(error, sources);
      if (failure.code === "usage") throw failure;
      plan.onResult({ output, status: "failed", error: failure });
      continue;
    }
    const stamp = createHash("sha256").update(text).digest("base64url");
    if (!plan.force && journal.has(name, stamp)) {
      plan.onResult({ output, status: "unchanged" });
      continue;
    }
    if (jobs.length === PART.documents || (jobs.length > 0 && characters + text.length > PART.characters)) {
      await runPart(jobs, journal, plan);
      [jobs, characters] = [[], 0];
    }
    jobs.push({ name, stamp, document, sources });
    characters += text.length;
  }
  if (jobs.length > 0) await runPart(jobs, journal, plan);
}
