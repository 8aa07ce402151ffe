/** Gathers the harmless labels of each preamble into runs of a resident process. */
import { LRUCache } from "lru-cache";
import type { Item } from "../../../../model/drawing.js";
import type { Priority } from "../../../../model/job.js";
import type { Gate } from "../../../process/gate.js";
import type { Page } from "../dvi/commands.js";
import type { TexFonts } from "../dvi/fonts.js";
import type { TexBox } from "../dvi/page.js";
import { paintPage } from "../dvi/page.js";
import { Resident } from "./resident.js";
import type { Session } from "../session.js";
import type { WarmPool } from "../warm-pool.js";

export interface SetLabel {
  items: Item[];
  box: TexBox;
  log: string;
}

/** A preamble, and the way to start a process with it. */
export interface Starter {
  key: string;
  start(): Session;
}

interface Waiting {
  box: string;
  settle(label: Promise<SetLabel | undefined> | undefined): void;
}

type Line = Record<Priority, Waiting[]>;

/** A run is as long as what waits for it, up to these: a request never stands behind a long one. */
const LONGEST_RUN: Record<Priority, number> = { interactive: 64, batch: 16 };

export class SharedRuns {
  private readonly lines = new Map<string, Line>();
  /** Preambles that a resident could not start with. */
  private readonly unfit = new LRUCache<string, true>({ max: 1000, ttl: 60_000 });

  constructor(
    private readonly pool: WarmPool,
    private readonly gate: Gate,
    private readonly fonts: TexFonts,
  ) {}

  /** Undefined where the label needs a process to itself after all, be it only to explain its error. */
  set(preamble: Starter, box: string, priority: Priority): Promise<SetLabel | undefined> {
    if (this.unfit.has(preamble.key)) return Promise.resolve(undefined);
    return new Promise((settle) => {
      const running = this.lines.get(preamble.key);
      const line = running ?? { interactive: [], batch: [] };
      line[priority].push({ box, settle });
      if (running) return;
      this.lines.set(preamble.key, line);
      // Labels that come in the same turn of the event loop share the first run.
      setImmediate(() => void this.drain(preamble, line));
    });
  }

  private async drain(preamble: Starter, line: Line): Promise<void> {
    let run: Waiting[] = [];
    try {
      while (line.interactive.length + line.batch.length > 0) {
        const resident = await this.resident(preamble, line.interactive.length > 0 ? "interactive" : "batch");
        if (!resident) break;
        const priority = line.interactive.length > 0 ? "interactive" : "batch";
        run = line[priority].splice(0, LONGEST_RUN[priority]);
        const { pages, faulted } = await resident.run(run.map(({ box }) => box));
        pages.forEach((page, index) => run[index]!.settle(this.paint(page, resident)));
        if (faulted) run[pages.length]!.settle(undefined);
        line[priority].unshift(...run.slice(pages.length + 1));
        this.pool.put(preamble.key, resident, true);
        this.keepSpare(preamble);
      }
    } catch {
      // What still waits is set alone, where a fault has a document to be reported to.
    } finally {
      this.lines.delete(preamble.key);
      for (const { settle } of [...run, ...line.interactive, ...line.batch]) settle(undefined);
    }
  }

  private async resident(preamble: Starter, priority: Priority): Promise<Resident | undefined> {
    const warm = this.pool.take<Resident>(preamble.key);
    if (warm && (await warm.start()) && warm.alive) return warm;
    warm?.close();
    return this.gate.run(priority, async () => {
      const fresh = this.startResident(preamble);
      if (await fresh.start()) return fresh;
      fresh.close();
      this.unfit.set(preamble.key, true);
      return undefined;
    });
  }

  private startResident(preamble: Starter): Resident {
    const resident = new Resident(preamble.start());
    // Painting the first label reads the common fonts before a request needs them.
    resident.start().then(
      (page) => page && this.paint(page, resident),
      () => resident.close(),
    );
    return resident;
  }

  /** A bad label ends its process, so the default preamble has a second one waiting. */
  private keepSpare(preamble: Starter): void {
    const wanted = this.pool.pinned.has(preamble.key) ? 2 : 1;
    this.pool.fill(preamble.key, wanted, () => this.startResident(preamble));
  }

  private async paint(page: Page, { dvi, banner }: Resident): Promise<SetLabel | undefined> {
    const painted = await paintPage(page, dvi.fonts, this.fonts).catch(() => undefined);
    // The process's own log tells of other people's labels.
    return painted && { log: `${banner}\nSet in a shared run, with no warnings.\n`, ...painted };
  }
}
