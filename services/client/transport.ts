/** Requests to one service: its address, its key, its errors and when to try again. */
import type { ProblemJson } from "../../model/problem.js";
import { pause } from "./abort.js";
import type { Body } from "./body.js";
import { fault, FigtexError } from "./error.js";
import type { Abortable } from "./types.js";

export interface Connection {
  /** Where the service is, with any prefix that it is mounted under. `http://127.0.0.1:3000` by default. */
  url?: string | URL | undefined;
  apiKey?: string | undefined;
  /** How often a request is sent again after a passing fault. 3 by default. */
  retries?: number | undefined;
  /** Stands in for the global `fetch`. */
  fetch?: typeof fetch | undefined;
}

export interface Call extends Partial<Body>, Abortable {
  method?: string;
  query?: object;
}

/** A service that asks for a longer wait is not waited for: the caller gets the error and decides. */
const LONGEST_WAIT = 60;

export function address(base: string | URL, path: string, query: object = {}): string {
  const text = (value: unknown): string =>
    typeof value === "object" && !Array.isArray(value) ? JSON.stringify(value) : String(value);
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== null);
  const search = String(
    new URLSearchParams(given.map(([name, value]): [string, string] => [name, text(value)])),
  );
  return `${String(base).replace(/\/+$/, "")}${path}${search && `?${search}`}`;
}

/** `Retry-After` in seconds, whether it is written as seconds or as a date. */
function retryAfter({ headers }: Response): number | undefined {
  const value = headers.get("retry-after")?.trim();
  if (!value) return undefined;
  const seconds = /^[\d.]+$/.test(value) ? Number(value) : (Date.parse(value) - Date.now()) / 1000;
  return Number.isNaN(seconds) ? undefined : Math.max(0, seconds);
}

export class Transport {
  readonly url: string;

  constructor(private readonly connection: Connection) {
    this.url = address(connection.url ?? "http://127.0.0.1:3000", "");
  }

  /** Sends a request and reads its answer, both again after a passing fault. */
  async send<T>(path: string, call: Call, read: (response: Response) => Promise<T>): Promise<T> {
    const { retries = 3 } = this.connection;
    for (let attempt = 0; ; attempt++) {
      try {
        return await this.attempt(path, call, read);
      } catch (error) {
        call.signal?.throwIfAborted();
        if (!(error instanceof FigtexError) || attempt >= retries || !isPassing(error)) throw error;
        // The random part keeps clients that were refused together from coming back together.
        const backOff = Math.min(0.2 * 2 ** attempt, 10) * (0.5 + Math.random() / 2);
        await pause((error.retryAfter ?? 0) + backOff, call.signal);
      }
    }
  }

  json<T>(path: string, call: Call = {}): Promise<T> {
    return this.send(path, call, (response) => response.json() as Promise<T>);
  }

  /** As `send`, but asks again for as long as the service answers that it is still at work. */
  async finished<T>(path: string, call: Call, read: (response: Response) => Promise<T>): Promise<T> {
    for (;;) {
      const answer = await this.send(path, call, async (response) => {
        if (response.status !== 202) return { value: await read(response) };
        await response.arrayBuffer();
        return retryAfter(response) ?? 1;
      });
      if (typeof answer !== "number") return answer.value;
      await pause(answer, call.signal);
    }
  }

  private async attempt<T>(path: string, call: Call, read: (response: Response) => Promise<T>): Promise<T> {
    const { apiKey, fetch: request = fetch } = this.connection;
    const { body, type, signal, query, method = body === undefined ? "GET" : "POST" } = call;
    const headers = {
      ...(type && { "content-type": type }),
      ...(apiKey && { authorization: `Bearer ${apiKey}` }),
    };
    let response: Response | undefined;
    try {
      response = await request(address(this.url, path, query), { method, headers, body, signal });
      if (response.ok) return await read(response);
    } catch (cause) {
      if (response && (cause as Error).name === "SyntaxError") throw this.badAnswer(response);
      const hint =
        "Check the address, that the service is running, and in a browser that CORS allows this page.";
      throw fault("unreachable", `The service at ${this.url} cannot be reached.`, { hint, cause });
    }
    const problem = (await response.json().catch(() => undefined)) as ProblemJson | undefined;
    const error = problem?.code && problem.detail ? new FigtexError(problem) : this.badAnswer(response);
    error.retryAfter = retryAfter(response);
    throw error;
  }

  private badAnswer({ status }: Response): FigtexError {
    const hint = "Check the address, and any proxy in front of the service.";
    return fault("bad_answer", `The answer from ${this.url} (HTTP ${status}) is not figtex's.`, {
      hint,
      status,
    });
  }
}

function isPassing({ code, status, retryAfter: wait = 0 }: FigtexError): boolean {
  if (code === "engine_unavailable" || wait > LONGEST_WAIT) return false;
  return code === "unreachable" || [429, 502, 503, 504].includes(status);
}
