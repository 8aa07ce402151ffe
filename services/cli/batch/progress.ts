const WIDTH = 24;
const REDRAW_MS = 80;

/** A bar on the last line of a terminal. Where `shown` is false it draws nothing. */
export class ProgressBar {
  private drawnAt = 0;

  constructor(
    private readonly total: number,
    private readonly shown: boolean,
  ) {}

  update(ended: number, failed: number): void {
    if (!this.shown || (performance.now() - this.drawnAt < REDRAW_MS && ended < this.total)) return;
    this.drawnAt = performance.now();
    const bar = "█".repeat(Math.floor((WIDTH * ended) / this.total)).padEnd(WIDTH, "░");
    const line = `${bar} ${ended}/${this.total}${failed > 0 ? `, ${failed} failed` : ""}`;
    process.stderr.write(`\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}`);
  }

  /** Makes way for a message. The next update draws it again. */
  clear(): void {
    if (this.shown && this.drawnAt > 0) process.stderr.write("\r\x1b[K");
    this.drawnAt = 0;
  }
}
