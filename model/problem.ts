/** One finding about a document. */
export interface Diagnostic {
  severity: "error" | "warning";
  /** States the fault. */
  message: string;
  /** Counts from 1 in the user's own text. */
  line?: number;
  /** Gives the fix. */
  hint?: string;
  /** The JSON pointer of the part at fault. */
  pointer?: string;
}

export type Place = Pick<Diagnostic, "line" | "hint" | "pointer">;

/** Every stable error code, with its HTTP status and title. */
export const CODES = {
  invalid_request: [400, "Malformed request"],
  unknown_field: [400, "Unknown field"],
  unauthorized: [401, "Unauthorized"],
  forbidden: [403, "Forbidden"],
  not_found: [404, "Not found"],
  too_large: [413, "Past a size limit"],
  compile_error: [422, "The document does not compile"],
  invalid_document: [422, "The document cannot be used"],
  missing_glyph: [422, "No font has a character"],
  page_out_of_range: [422, "No such page"],
  unknown_hash: [422, "A document it refers to is not stored"],
  timeout: [422, "Past the time limit"],
  memory_limit: [422, "Past the memory limit"],
  engine_crashed: [422, "The document crashed its engine"],
  rate_limited: [429, "Too many requests"],
  queue_full: [429, "The queue is full"],
  internal: [500, "Internal error"],
  engine_unavailable: [503, "A needed engine is missing"],
  unavailable: [503, "The service cannot take work now"],
  store_full: [507, "The store is full"],
} as const;

export type Code = keyof typeof CODES;

/** RFC 9457 problem details, as they go over HTTP, between processes and into the store. */
export interface ProblemJson {
  type: string;
  title: string;
  status: number;
  code: Code;
  detail: string;
  diagnostics: Diagnostic[];
}

/** The one error type. Its message is public; `cause` is for the operator's log alone. */
export class Problem extends Error {
  readonly code: Code;
  readonly diagnostics: Diagnostic[];
  /** The engine's log, where one ran. */
  log = "";

  constructor(code: Code, detail: string, where: Place | Diagnostic[] = {}, cause?: unknown) {
    super(detail, { cause });
    this.name = "Problem";
    this.code = code;
    this.diagnostics = Array.isArray(where) ? where : [{ severity: "error", message: detail, ...where }];
  }

  get status(): number {
    return CODES[this.code][0];
  }

  /** Whether the document is at fault, so that trying it again would fail again. */
  get permanent(): boolean {
    return this.status < 500 && this.status !== 429;
  }

  /** The same problem, seen from a document that holds the faulty one at `pointer`. */
  within(pointer: string, detail: string = this.message): Problem {
    return new Problem(this.code, detail, relocate(this.diagnostics, pointer), this.cause);
  }

  withLog(log: string): this {
    this.log = log;
    return this;
  }

  toJSON(): ProblemJson {
    const [status, title] = CODES[this.code];
    const { code, diagnostics } = this;
    return { type: `urn:figtex:problem:${code}`, title, status, code, detail: this.message, diagnostics };
  }

  static fromJSON(json: ProblemJson, cause?: unknown): Problem {
    return new Problem(json.code, json.detail, json.diagnostics, cause);
  }

  /** Any thrown value as a Problem. The text of an unexpected error is never made public. */
  static from(error: unknown): Problem {
    if (error instanceof Problem) return error;
    return new Problem(
      "internal",
      "An unexpected error occurred; the service's log has the cause.",
      {},
      error,
    );
  }
}

/** Whether a remembered failure would only come again. A missing document may have been sent since. */
export function wouldRecur(problem: Problem): boolean {
  return problem.permanent && problem.code !== "unknown_hash";
}

export function warning(message: string, where: Place = {}): Diagnostic {
  return { severity: "warning", message, ...where };
}

/**
 * Moves diagnostics of a nested document under its pointer. "/contents" is left off, since the
 * nested document may have been written as a bare string.
 */
export function relocate(diagnostics: Diagnostic[], pointer: string): Diagnostic[] {
  return diagnostics.map((diagnostic) => ({
    ...diagnostic,
    pointer: pointer + (diagnostic.pointer === "/contents" ? "" : (diagnostic.pointer ?? "")),
  }));
}

/** Appends a key to a JSON pointer (RFC 6901). */
export function pointerTo(parent: string, key: string | number): string {
  return `${parent}/${String(key).replaceAll("~", "~0").replaceAll("/", "~1")}`;
}

/** A user's text, short enough to stand in a message. */
export function excerpt(text: string, length = 60): string {
  const characters = Array.from(text.slice(0, 2 * length + 2));
  return characters.length > length ? `${characters.slice(0, length).join("")}…` : text;
}

/** A character as messages name it: `"é" (U+00E9)`. */
export function nameCharacter(character: string): string {
  const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
  return `"${character}" (U+${code})`;
}

/** The line, from 1, that holds the given offset. */
export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}
