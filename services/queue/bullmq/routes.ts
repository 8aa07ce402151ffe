/**
 * A route is one BullMQ queue: for one priority and one set of engines. A worker takes from those routes alone that
 * it has the engines for, and each has its own allowance, so a batch never holds up a request.
 */
import { PREFIX } from "../../../cache/redis/link.js";
import type { Capabilities, EngineName } from "../../../model/engines.js";
import { availableIn } from "../../../model/engines.js";
import type { Job } from "../../../model/job.js";

export type Route = Pick<Job, "priority" | "needs">;

/** What BullMQ's own keys start with. */
export const QUEUE_PREFIX = `${PREFIX}:queue`;

/** The set of the names of the routes that jobs have gone by. */
export const ROUTES_KEY = `${PREFIX}:routes`;

/** A release that changes what a job holds takes the next number, and still empties the older routes. */
const JOB_FORMAT = "v1";

/** As "v1.batch.pdflatex.typst". */
export function nameOf({ priority, needs }: Route): string {
  return [JOB_FORMAT, priority, ...needs.toSorted()].join(".");
}

/** Undefined for a later release's route. */
export function routeNamed(name: string): Route | undefined {
  const [format, priority, ...needs] = name.split(".");
  if (format !== JOB_FORMAT || (priority !== "interactive" && priority !== "batch")) return undefined;
  return { priority, needs: needs as EngineName[] };
}

export function covers(capabilities: Capabilities, needs: readonly EngineName[]): boolean {
  const available = availableIn(capabilities);
  return needs.every((name) => available.has(name));
}
