/** The files of a batch's zip. Their names are made of numbers and formats, never of a client's text. */
import { hasEnded } from "../../model/batch.js";
import { Problem } from "../../model/problem.js";
import type { Rendition } from "../../model/rendition.js";
import { normaliseRendition } from "../../model/rendition.js";
import type { Documents } from "../documents.js";
import type { Batches } from "./batches.js";
import { readResults } from "./results.js";
import type { BatchRecord, Outcome } from "./storage.js";
import type { ZipFile } from "./zip.js";

const STEP = 250;

interface Source {
  batches: Batches;
  documents: Documents;
  signal: AbortSignal;
}

/** ".svg", ".png", then "-2.png" for a second rendition in a format. */
function endingsOf(renditions: Rendition[]): string[] {
  return renditions.map(({ format }, at) => {
    const earlier = renditions.slice(0, at).filter((other) => other.format === format).length;
    return `${earlier > 0 ? `-${earlier + 1}` : ""}.${format}`;
  });
}

/** The outcomes from `from` on, once none of them can change. */
async function settled(record: BatchRecord, from: number, source: Source): Promise<(Outcome | undefined)[]> {
  for await (const progress of source.batches.watch(record, source.signal)) {
    const outcomes = await source.batches.outcomes(record, from, STEP);
    if (hasEnded(progress) || !outcomes.includes(undefined)) return outcomes;
  }
  throw new Problem("unavailable", "The service stopped before the batch ended.", { hint: "Ask again." });
}

/** Follows a batch that is still running, so that an archive is always whole. The manifest comes last. */
export async function* archiveFiles(record: BatchRecord, source: Source): AsyncGenerator<ZipFile> {
  const { batches, documents } = source;
  const renditions =
    record.renditions.length > 0 ? record.renditions : [normaliseRendition({ format: "svg" })];
  const endings = endingsOf(renditions);
  const entries: Buffer[] = [];
  for (let from = 0; from < record.total; from += STEP) {
    const outcomes = await settled(record, from, source);
    let lines = "";
    for await (const [index, result] of readResults(outcomes, { documents, from, renditions })) {
      const files = endings.map((ending) => String(index).padStart(6, "0") + ending);
      let entry: object = { index, files: [], ...(result ?? { cancelled: true }) };
      if (result && "handle" in result) {
        const { hash, width, height, depth, warnings } = result.handle;
        entry = { index, files, hash, width, height, depth, warnings };
        for (const [at, bytes] of result.pictures.entries())
          yield { name: files[at]!, bytes, compress: renditions[at]!.format === "svg" };
      }
      lines += `${index > 0 ? "," : ""}\n${JSON.stringify(entry)}`;
    }
    entries.push(Buffer.from(lines));
  }
  const head = `${JSON.stringify(await batches.progress(record)).slice(0, -1)},"documents":[`;
  const bytes = Buffer.concat([Buffer.from(head), ...entries, Buffer.from("\n]}\n")]);
  yield { name: "manifest.json", bytes, compress: true };
}
