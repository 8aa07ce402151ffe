import type { Capabilities, EngineName } from "../../model/engines.js";

/** Long enough for a worker to restart. */
const PATIENCE_MS = 30_000;

/** Tells an engine whose only worker has just gone, and may come back, from one that the service lacks. */
export class Absences {
  private readonly lastSeen = new Map<EngineName, number>();

  /** Notes the engines that have passed their check, and so have a version. True if one that worked a moment ago is missing. */
  observe({ engines }: Capabilities): boolean {
    const now = Date.now();
    for (const { name, version } of engines) if (version) this.lastSeen.set(name, now);
    return engines.some(
      ({ name, available }) => !available && now - (this.lastSeen.get(name) ?? 0) < PATIENCE_MS,
    );
  }
}
