/** Work of which only the newest matters: asking again aborts what is waiting or running. */
export class Latest {
  private controller = new AbortController();

  /** `busy` is marked as such from the asking until the newest work has ended. */
  constructor(private readonly busy: HTMLElement) {}

  /** `failed` hears only of the newest work's errors. */
  run(work: (signal: AbortSignal) => Promise<void>, failed: (error: unknown) => void, delayMs = 0): void {
    this.controller.abort();
    const { signal } = (this.controller = new AbortController());
    this.busy.ariaBusy = "true";
    setTimeout(async () => {
      try {
        if (!signal.aborted) await work(signal);
      } catch (error) {
        if (!signal.aborted) failed(error);
      }
      if (!signal.aborted) this.busy.ariaBusy = "false";
    }, delayMs);
  }
}

/** Long enough to let a word be typed, short enough to feel live. */
export const TYPING_MS = 150;
