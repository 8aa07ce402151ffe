import type { Code, Diagnostic, ProblemJson } from "../../model/problem.js";

/** The service's codes, and the client's own for an answer that never came or is not the service's. */
export type ErrorCode = Code | "unreachable" | "bad_answer" | "cancelled";

interface Fault extends Pick<ProblemJson, "status" | "detail"> {
  code: ErrorCode;
  diagnostics?: Diagnostic[];
}

/** What every call rejects with, unless it was aborted. */
export class FigtexError extends Error {
  override readonly name = "FigtexError";
  readonly code: ErrorCode;
  /** The HTTP status; 0 where there was no answer. */
  readonly status: number;
  readonly diagnostics: Diagnostic[];
  /** The line, hint and pointer of the first error among the diagnostics. */
  readonly line: number | undefined;
  readonly hint: string | undefined;
  readonly pointer: string | undefined;
  /** The seconds that the service asked to be left alone for. */
  retryAfter: number | undefined;

  constructor({ code, status, detail, diagnostics }: Fault, cause?: unknown) {
    super(detail, cause === undefined ? undefined : { cause });
    this.code = code;
    this.status = status;
    this.diagnostics = diagnostics ?? [{ severity: "error", message: detail }];
    const first = this.diagnostics.find(({ severity }) => severity === "error");
    this.line = first?.line;
    this.hint = first?.hint;
    this.pointer = first?.pointer;
  }
}

/** An error of the client's own making. */
export function fault(
  code: ErrorCode,
  message: string,
  { hint, status = 0, cause }: { hint: string; status?: number; cause?: unknown },
): FigtexError {
  const diagnostics: Diagnostic[] = [{ severity: "error", message, hint }];
  return new FigtexError({ code, status, detail: message, diagnostics }, cause);
}
