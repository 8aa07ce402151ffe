/**
 * A private copy of pdf.js's worker, with a few of its inner classes in reach. The public operator
 * list has already lost CMYK values, JPEG bytes and shading functions, and tells of dropped content
 * on the console alone. All that depends on the pinned version's inner names is in this folder.
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";
import { packageDir } from "../../../paths.js";

export interface Dict {
  get(...keys: string[]): unknown;
  getRaw(key: string): unknown;
  getArray(key: string): number[] | undefined;
  set(key: string, value: unknown): void;
  clone(): Dict;
}

export interface ColorSpace {
  name: string;
  numComps: number;
  getRgb(components: ArrayLike<number>, offset: number, into?: Uint8ClampedArray): Uint8ClampedArray;
}

export type PdfFunction = (input: Float32Array, from: number, output: Float32Array, to: number) => void;

export interface Core {
  WorkerMessageHandler: { initializeFromPort(port: unknown): void };
  PartialEvaluator: { prototype: Record<string, unknown> };
  PDFImage: { prototype: Record<string, unknown> };
  DeviceCmykCS: { prototype: Record<string, unknown> };
  JpegStream: abstract new () => { bytes: Uint8Array; params: Dict | null };
  ColorSpaceUtils: { parse(source: object): ColorSpace };
  Pattern: { parseShading(...source: unknown[]): { getIR(): unknown[] } };
  Name: { get(name: string): unknown };
}

const EXPOSED: (keyof Core)[] = [
  "WorkerMessageHandler",
  "PartialEvaluator",
  "PDFImage",
  "DeviceCmykCS",
  "JpegStream",
  "ColorSpaceUtils",
  "Pattern",
  "Name",
];

export function loadCore(onWarning: (message: unknown) => void): Core {
  const filename = join(packageDir("pdfjs-dist"), "legacy/build/pdf.worker.mjs");
  const source = readFileSync(filename, "utf8");
  const exports = source.lastIndexOf("globalThis.pdfjsWorker =");
  if (exports < 0) throw new Error("This version of pdfjs-dist is not supported");
  const body = source.slice(0, exports).replaceAll("import.meta.url", "moduleUrl");
  const load = compileFunction(
    `"use strict";${body};warn = onWarning; return { ${EXPOSED.join()} };`,
    ["moduleUrl", "onWarning"],
    { filename },
  );
  return load(pathToFileURL(filename).href, onWarning) as Core;
}

type Listener = (event: { data: unknown }) => void;

/** Joins pdf.js to its worker. Messages are not cloned, which is quicker and lets functions through. */
export class Port {
  readonly #listeners = new Set<Listener>();

  postMessage(data: { chunk?: { fnArray?: unknown[]; argsArray?: unknown[] } }): void {
    const { chunk } = data;
    // The worker empties and reuses these two arrays as soon as it has sent them.
    if (chunk?.fnArray && chunk.argsArray)
      data.chunk = { ...chunk, fnArray: [...chunk.fnArray], argsArray: [...chunk.argsArray] };
    queueMicrotask(() => this.#listeners.forEach((listener) => listener({ data })));
  }

  addEventListener(_type: string, listener: Listener, options?: { signal?: AbortSignal }): void {
    this.#listeners.add(listener);
    options?.signal?.addEventListener("abort", () => this.#listeners.delete(listener));
  }
}
