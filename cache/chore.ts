/** The longest wait that a timer can have. */
const LONGEST_MS = 2 ** 31 - 1;

/** Background work that runs when asked for, one run at a time, and never keeps the process alive. */
export class Chore {
  private readonly stopping = new AbortController();
  private timer: NodeJS.Timeout | undefined;
  private waiting = false;
  private last = Promise.resolve();

  constructor(
    private readonly work: (signal: AbortSignal) => Promise<void>,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** Asks for a run in `ms`, unless one is asked for already. */
  ask(ms = 0): void {
    if (this.timer || this.waiting || this.stopping.signal.aborted) return;
    this.timer = setTimeout(() => void this.run(), Math.min(ms, LONGEST_MS)).unref();
  }

  /** Resolves at the end of a run that starts from now on. */
  run(): Promise<void> {
    const { signal } = this.stopping;
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.waiting) return this.last;
    this.waiting = true;
    this.last = this.last
      .then(() => {
        this.waiting = false;
        return signal.aborted ? undefined : this.work(signal);
      })
      .catch((error: unknown) => (signal.aborted ? undefined : this.onError(error)));
    return this.last;
  }

  stop(): Promise<void> {
    clearTimeout(this.timer);
    this.stopping.abort();
    return this.last;
  }
}
