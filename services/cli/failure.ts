/** Errors as the command line tells them: `file:line: message`, then the hint. */
import { styleText } from "node:util";
import type { Diagnostic } from "../../model/problem.js";
import type { Located, Sources } from "./input/sources.js";

/** An error whose diagnostics have their files. */
export class Failure extends Error {
  constructor(
    readonly code: string,
    readonly diagnostics: Located[],
  ) {
    super(diagnostics.find(({ severity }) => severity === "error")?.message);
  }

  toJSON(): { code: string; detail: string; diagnostics: Located[] } {
    return { code: this.code, detail: this.message, diagnostics: this.diagnostics };
  }
}

/** A fault in the command itself. */
export function misuse(message: string, hint?: string): Failure {
  return new Failure("usage", [{ severity: "error", message, ...(hint && { hint }) }]);
}

/** Faults of the machine or the service, which no line of a document is to blame for. */
const ELSEWHERE =
  /^(unreachable|bad_answer|unauthorized|forbidden|rate_limited|queue_full|unavailable|store_full)$/;

export function isElsewhere({ code }: Failure): boolean {
  return ELSEWHERE.test(code);
}

/** Takes the library's errors, the client's, a batch's results, and whatever else is thrown. */
export function failureOf(error: unknown, sources?: Sources): Failure {
  if (error instanceof Failure) return error;
  const { code, diagnostics, message, detail } = error as Record<string, string> & {
    diagnostics?: Diagnostic[];
  };
  const given: Diagnostic[] = diagnostics?.length
    ? diagnostics
    : [{ severity: "error", message: detail ?? message ?? String(error) }];
  const failure = new Failure(diagnostics ? code! : "internal", given);
  if (!sources || isElsewhere(failure)) return failure;
  return new Failure(failure.code, [...sources.warnings, ...given.map((each) => sources.locate(each))]);
}

/** Messages quote documents, whose control characters must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[\x00-\x08\x0b-\x1f\x7f-\x9f]/g, "\ufffd");
}

export function paint(
  style: Parameters<typeof styleText>[0],
  text: string,
  stream: NodeJS.WriteStream = process.stderr,
): string {
  return stream.isTTY && stream.hasColors() ? styleText(style, text, { validateStream: false }) : text;
}

export function describe(diagnostics: Located[]): string {
  const lines = diagnostics.flatMap(({ severity, message, hint, file = "figtex", line }) => {
    const place = paint("bold", printable(`${file}${line ? `:${line}` : ""}:`));
    const text = printable(message);
    return [
      `${place} ${severity === "warning" ? `${paint("yellow", "warning:")} ${text}` : paint("red", text)}\n`,
      hint ? `  ${paint("cyan", "hint:")} ${printable(hint)}\n` : "",
    ];
  });
  return lines.join("");
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value)}\n`);
}

export function report(failure: Failure, json: boolean | undefined): void {
  if (json) printJson({ error: failure });
  else process.stderr.write(describe(failure.diagnostics));
}
