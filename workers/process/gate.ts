import type { Priority } from "../../model/job.js";

/**
 * How long a holder counts against the slots. After that, others are let past it, so that a document
 * that loops holds up nobody.
 */
const PATIENCE_MS = { interactive: 250, batch: 5000 };

interface Lane {
  waiting: (() => void)[];
  /** Holders that still count against the slots. */
  fresh: number;
  holders: number;
}

/** Bounds how many processes compute at once. Each priority has its own slots. */
export class Gate {
  private readonly lanes: Record<Priority, Lane> = {
    interactive: { waiting: [], fresh: 0, holders: 0 },
    batch: { waiting: [], fresh: 0, holders: 0 },
  };

  /** `most` bounds all holders of a priority, the slow ones included. */
  constructor(
    private readonly slots: number,
    private readonly most: number = Math.max(8, 4 * slots),
  ) {}

  /** Resolves, when there is room, with the function that gives the room back. */
  async enter(priority: Priority): Promise<() => void> {
    const lane = this.lanes[priority];
    await new Promise<void>((resolve) => {
      lane.waiting.push(resolve);
      this.admit(lane);
    });
    let state: "fresh" | "slow" | "gone" = "fresh";
    const become = (next: "slow" | "gone"): void => {
      if (state === "gone") return;
      if (state === "fresh") lane.fresh--;
      if (next === "gone") lane.holders--;
      state = next;
      clearTimeout(timer);
      this.admit(lane);
    };
    const timer = setTimeout(become, PATIENCE_MS[priority], "slow");
    return () => become("gone");
  }

  async run<T>(priority: Priority, work: () => Promise<T>): Promise<T> {
    const leave = await this.enter(priority);
    try {
      return await work();
    } finally {
      leave();
    }
  }

  private admit(lane: Lane): void {
    while (lane.waiting.length > 0 && lane.fresh < this.slots && lane.holders < this.most) {
      lane.fresh++;
      lane.holders++;
      lane.waiting.shift()!();
    }
  }
}
