import { pause } from "./abort.js";
import { eventData } from "./events.js";
import type { Transport } from "./transport.js";
import type { Abortable, BatchPage, BatchProgress, BatchResult, ProblemJson } from "./types.js";

function hasEnded({ status }: BatchProgress): boolean {
  return status === "done" || status === "cancelled";
}

/** A result's problem for a caller who knows of no batch: its pointers start at the document. */
export function withoutBatch(problem: ProblemJson): ProblemJson {
  const diagnostics = problem.diagnostics.map(({ pointer, ...rest }) => ({
    ...rest,
    ...(pointer !== undefined && { pointer: pointer.replace(/^\/documents\/\d+/, "") }),
  }));
  return { ...problem, diagnostics };
}

/** A batch that the service has accepted. Iterating over it follows its progress to the end. */
export class Batch {
  private readonly path: string;

  /** `first` is the answer to the post, which for a quick batch holds its results already. */
  constructor(
    private readonly transport: Transport,
    readonly id: string,
    private readonly known: Abortable & { first?: BatchPage } = {},
  ) {
    this.path = `/v1/batches/${encodeURIComponent(id)}`;
  }

  /** Where it stands now, with one page of results. */
  page(offset = 0, { signal }: Abortable = this.known): Promise<BatchPage> {
    return this.transport.json(this.path, { query: { offset }, signal });
  }

  /** Each change of its counts; the last is `done` or `cancelled`. A broken stream is opened again. */
  async *progress({ signal }: Abortable = this.known): AsyncGenerator<BatchProgress> {
    let last = "";
    for await (const { status, total, done, failed } of this.reports(signal)) {
      const progress = { id: this.id, status, total, done, failed };
      if (last !== (last = JSON.stringify(progress))) yield progress;
      if (hasEnded(progress)) return;
    }
  }

  [Symbol.asyncIterator](): AsyncGenerator<BatchProgress> {
    return this.progress();
  }

  /** Waits for the end, and gives every result in the order sent. */
  async results({ signal }: Abortable = this.known): Promise<BatchResult[]> {
    const { total } = await this.ended(signal);
    const { first } = this.known;
    const results = first && hasEnded(first) ? [...first.results] : [];
    while (results.length < total) results.push(...(await this.page(results.length, { signal })).results);
    return results;
  }

  /** Waits for the end, and gives the zip of every rendition, to be streamed or read whole. */
  async archive({ signal }: Abortable = this.known): Promise<Response> {
    await this.ended(signal);
    return this.transport.send(`${this.path}/archive.zip`, { signal }, async (response) => response);
  }

  async cancel({ signal }: Abortable = {}): Promise<void> {
    await this.transport.send(this.path, { method: "DELETE", signal }, (response) => response.arrayBuffer());
  }

  private async ended(signal: AbortSignal | undefined): Promise<BatchProgress> {
    let last: BatchProgress | undefined;
    for await (last of this.progress({ signal }));
    return last!;
  }

  private async *reports(signal: AbortSignal | undefined): AsyncGenerator<BatchProgress> {
    if (this.known.first && hasEnded(this.known.first)) yield this.known.first;
    for (;;) {
      const body = await this.transport.send(
        `${this.path}/events`,
        { signal },
        async (answer) => answer.body!,
      );
      try {
        for await (const data of eventData(body)) {
          const report = JSON.parse(data) as BatchProgress;
          if (typeof report.total === "number") yield report;
        }
      } catch {
        signal?.throwIfAborted();
      }
      // The stream broke off. Asking outright also gets past a proxy that holds streams back.
      yield await this.page(0, { signal });
      await pause(0.5, signal);
    }
  }
}
