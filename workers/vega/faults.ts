/** What Vega and Vega-Lite complain of, and where in a spec a thing stands. */
import type { LoggerInterface } from "vega";
import type { Place } from "../../model/problem.js";
import { excerpt, pointerTo, Problem } from "../../model/problem.js";

export const SPEC = "/spec";

const MESSAGE_LENGTH = 300;

/** A still picture has no window and no pointer, which is no fault of the chart. */
const ABOUT_EVENTS = /^Can not resolve event source/;

/** The pointer of the first string in a spec that passes the test; the spec's own if none does. */
export function findIn(spec: unknown, test: (text: string) => boolean): string {
  const visit = (value: unknown): string[] | undefined => {
    if (typeof value === "string") return test(value) ? [] : undefined;
    if (typeof value !== "object" || value === null) return undefined;
    for (const [name, inner] of Object.entries(value)) {
      const path = visit(inner);
      if (path) return [name, ...path];
    }
    return undefined;
  };
  return (visit(spec) ?? []).reduce(pointerTo, SPEC);
}

export function invalidChart(detail: string, place: Place = {}): Problem {
  return new Problem("invalid_document", detail, { pointer: SPEC, ...place });
}

function wordsOf(parts: readonly unknown[]): string {
  const words = parts.map((part) => (part instanceof Error ? part.message : String(part)));
  return excerpt(words.join(": "), MESSAGE_LENGTH);
}

/** Whatever the libraries throw is about the spec, which is all their input. */
export function chartProblem(error: unknown): Problem {
  if (error instanceof Problem) return error;
  const hint =
    error instanceof TypeError
      ? "A property is missing or has a value of the wrong kind: check the spec against its $schema."
      : undefined;
  return invalidChart(`The chart cannot be drawn: ${wordsOf([error])}`, { hint });
}

/** Vega logs a failure and goes on to draw half a chart, so the first one is kept to be thrown. */
export class Complaints implements LoggerInterface {
  readonly warnings = new Set<string>();
  private failure: Problem | undefined;

  level(): number;
  level(level: number): this;
  level(level?: number): number | this {
    return level === undefined ? 2 : this;
  }

  // A view calls these with itself as `this`.
  error = (...parts: readonly unknown[]): this => {
    this.failure ??= chartProblem(parts.length === 1 ? parts[0] : wordsOf(parts));
    return this;
  };

  warn = (...parts: readonly unknown[]): this => {
    const [what, name, cause] = parts;
    if (what === "Loading failed") return this.error(cause);
    if (what === "Data ingestion failed")
      return this.error(
        invalidChart(`The data "${excerpt(String(name))}" cannot be read: ${wordsOf([cause])}`),
      );
    if (!ABOUT_EVENTS.test(String(what))) this.warnings.add(wordsOf(parts));
    return this;
  };

  info(): this {
    return this;
  }

  debug(): this {
    return this;
  }

  check(): void {
    if (this.failure) throw this.failure;
  }
}
