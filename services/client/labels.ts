/** Labels that are asked for together travel together, and each travels once. */
import { canonicalJson } from "../../model/canonical.js";
import { unlessAborted } from "./abort.js";
import { withoutBatch } from "./batch.js";
import { toJson } from "./body.js";
import { fault, FigtexError } from "./error.js";
import type { Abortable, BatchResult, FigtexDocument, Label } from "./types.js";

/** Typesets documents as one batch, with their SVG inline. */
type Send = (documents: FigtexDocument[], signal: AbortSignal) => Promise<BatchResult[]>;

interface Flight {
  waiting: { document: FigtexDocument; settle(result: Promise<Label>): void; key: string }[];
  /** The calls that still want an answer. The request is dropped with the last of them. */
  callers: number;
  controller: AbortController;
}

/** One page of a batch's results, so that one round trip answers it. */
const MOST_IN_A_BATCH = 1000;

function labelOf(result: BatchResult | undefined): Label {
  if (!result) throw fault("cancelled", "The label's batch was cancelled.", { hint: "Ask for it again." });
  if ("error" in result) throw new FigtexError(withoutBatch(result.error));
  return result as Label;
}

export class Labels {
  /** In order of last use. */
  private readonly known = new Map<string, Label>();
  private readonly asked = new Map<string, { label: Promise<Label>; flight: Flight }>();
  private boarding: Flight | undefined;

  constructor(
    private readonly send: Send,
    private readonly capacity: number,
  ) {}

  async get(given: FigtexDocument, { signal }: Abortable): Promise<Label> {
    signal?.throwIfAborted();
    // A copy, since the caller may change its object before the batch leaves.
    const document = JSON.parse(toJson(given)) as FigtexDocument;
    const key = canonicalJson(document);
    const known = this.known.get(key);
    if (known) return this.remember(key, known);
    const { label, flight } = this.asked.get(key) ?? this.ask(key, document);
    flight.callers++;
    try {
      return await unlessAborted(label, signal);
    } finally {
      if (--flight.callers === 0 && signal?.aborted) this.drop(flight);
    }
  }

  private remember(key: string, label: Label): Label {
    this.known.delete(key);
    this.known.set(key, label);
    if (this.known.size > this.capacity) this.known.delete(this.known.keys().next().value!);
    return label;
  }

  private ask(key: string, document: FigtexDocument): { label: Promise<Label>; flight: Flight } {
    const flight = (this.boarding ??= this.open());
    const label = new Promise<Label>((settle) => flight.waiting.push({ document, settle, key }));
    if (flight.waiting.length === MOST_IN_A_BATCH) this.boarding = undefined;
    this.asked.set(key, { label, flight });
    return { label, flight };
  }

  private open(): Flight {
    const flight: Flight = { waiting: [], callers: 0, controller: new AbortController() };
    // A timer, not a microtask, so that calls made after an `await` in this tick come along.
    setTimeout(() => this.fly(flight));
    return flight;
  }

  private fly(flight: Flight): void {
    const { waiting, controller } = flight;
    if (this.boarding === flight) this.boarding = undefined;
    if (controller.signal.aborted) return;
    const documents = waiting.map(({ document }) => document);
    const results = this.send(documents, controller.signal).finally(() => this.forget(flight));
    waiting.forEach(({ settle, key }, index) =>
      settle(results.then((all) => this.remember(key, labelOf(all[index])))),
    );
  }

  private drop(flight: Flight): void {
    if (this.boarding === flight) this.boarding = undefined;
    this.forget(flight);
    flight.controller.abort();
  }

  private forget(flight: Flight): void {
    for (const { key } of flight.waiting) if (this.asked.get(key)?.flight === flight) this.asked.delete(key);
  }
}
