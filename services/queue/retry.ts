/** When work that met a passing fault is tried again. */
import type { Problem } from "../../model/problem.js";

/** How often a job is run before its client is told of the fault. */
export const ATTEMPTS = 3;

/** A full store or a missing engine would still be so a moment later. */
export function worthRetrying({ code }: Problem): boolean {
  return code === "unavailable" || code === "internal";
}

/** The pause after the given attempt, from 1. It varies, so that work which failed together spreads out. */
export function backOffMs(attempt: number): number {
  return Math.round(Math.min(100 * 2 ** attempt, 3000) * (0.5 + Math.random() / 2));
}
