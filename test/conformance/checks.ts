/** What the parts of the conformance run share. */
import { execFile } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import type { Pixels } from "../support/pixels.js";
import { extent, pixelsOf } from "../support/pixels.js";

export interface Check {
  name: string;
  /** Rejects with what is wrong. */
  run(server: Server): Promise<void>;
}

export function ensure(holds: unknown, fault: string): asserts holds {
  if (!holds) throw new Error(fault);
}

export function near(what: string, found: number, expected: number, tolerance: number) {
  ensure(
    Math.abs(found - expected) <= tolerance,
    `${what} is ${found.toFixed(3)}, not ${expected.toFixed(3)} ± ${tolerance.toFixed(2)}`,
  );
}

/** The files of one part of the corpus, which may be absent. */
export function filesOf(corpus: string, part: string, pattern: RegExp) {
  const names = existsSync(join(corpus, part)) ? readdirSync(join(corpus, part)).sort() : [];
  return names
    .filter((name) => pattern.test(name))
    .map((name) => ({ name: `${part}/${name}`, path: join(corpus, part, name) }));
}

export async function output(
  program: string,
  args: string[],
  { cwd, input }: { cwd?: string; input?: Buffer } = {},
) {
  const run = promisify(execFile)(program, args, { cwd, encoding: "buffer", maxBuffer: 2 ** 30 });
  // A program that reads no input may have ended already.
  run.child.stdin!.on("error", () => undefined).end(input);
  return (await run).stdout;
}

/** A picture at this many pixels per pt has about so many pixels. */
export function densityFor({ width, height }, pixels: number, most: number) {
  return Math.min(most, Math.floor(8 * Math.sqrt(pixels / (width * height))) / 8 || 1 / 8);
}

/** The edges in pt of all that is plainly not white. */
export function inkOf(pixels: Pixels, density: number) {
  return extent(pixels, density, (r, g, b) => Math.min(r, g, b) < 248);
}

export class Server {
  constructor(private readonly url: string) {}

  request(path: string, init: RequestInit = {}) {
    const key = process.env.FIGTEX_API_KEY;
    return fetch(this.url + path, {
      ...init,
      headers: { ...init.headers, ...(key && { authorization: `Bearer ${key}` }) },
    });
  }

  post(body, type = "application/json") {
    const data = Buffer.isBuffer(body) ? body : JSON.stringify(body);
    return this.request("/v1/documents?wait=120", {
      method: "POST",
      body: data,
      headers: { "content-type": type },
    });
  }

  async compile(body, type?: string): Promise<any> {
    return (await this.ok(await this.post(body, type))).json();
  }

  async picture({ hash }, format: string, query = {}) {
    const response = await this.request(`/v1/documents/${hash}.${format}?${new URLSearchParams(query)}`);
    return Buffer.from(await (await this.ok(response)).arrayBuffer());
  }

  async pixels(handle, format: string, density: number, query = {}) {
    const vector = format === "svg" || format === "pdf";
    return pixelsOf(
      await this.picture(handle, format, vector ? query : { ...query, density }),
      format,
      density,
    );
  }

  /** Checks that a margin shows no ink beyond the canvas, and gives the ink's edges on the canvas. */
  async uncutInk(handle, density: number) {
    const margin = 12;
    const ink = inkOf(await this.pixels(handle, "png", density, { margin }), density);
    if (!ink) return undefined;
    const [left, top, right, bottom] = [ink.left, ink.top, ink.right, ink.bottom].map(
      (edge) => edge - margin,
    );
    const beyond = Math.max(-left, -top, right - handle.width, bottom - handle.height);
    ensure(beyond <= 1 / density + 0.05, `a margin shows ink ${beyond.toFixed(2)} pt beyond the canvas`);
    return { left, top, right, bottom };
  }

  private async ok(response: Response) {
    if (response.status === 200) return response;
    const { code, detail }: any = await response.json();
    throw new Error(`${response.status} ${code ?? ""}: ${detail ?? "no picture yet"}`);
  }
}
