/** The process's one Typst compiler. It sees only the files that each call hands it. */
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import type { NodeTypstDocument } from "@myriaddreamin/typst-ts-node-compiler";
import { NodeCompiler } from "@myriaddreamin/typst-ts-node-compiler";
import type { WorkerSettings } from "../../../model/settings.js";
import { extraFontDirs } from "../../fonts.js";

export interface TypstMessage {
  message: string;
  /** Relative to the project, or to the package that `package` names. */
  file: string;
  package: string;
  /** From 1. */
  line?: number;
  /** A step of the call trace of the error before it. */
  trace: boolean;
}

export interface TypstRun {
  compiler: NodeCompiler;
  /** Absent where there are errors. */
  document?: NodeTypstDocument;
  errors: TypstMessage[];
  warnings: TypstMessage[];
}

export interface TypstProject {
  /** The name of the file to compile. */
  main: string;
  files: Record<string, string | Uint8Array>;
  inputs?: Record<string, string>;
}

interface NativeDiagnostic {
  message: string;
  package: string;
  path: string;
  range: { start: { line: number } } | null;
  severity: number;
}

type FontSettings = Pick<WorkerSettings, "fontDirs">;

/** Typst memoises across compilations, and only an eviction gives that memory back. */
const EVICT_EVERY = 20;
const TRACE_SEVERITY = 4;

let shared: { compiler: NodeCompiler; workspace: string } | undefined;
let runs = 0;

function create(settings: FontSettings): NonNullable<typeof shared> {
  const workspace = mkdtempSync(join(tmpdir(), "typst-"));
  return {
    workspace,
    compiler: NodeCompiler.create({ workspace, fontArgs: [{ fontPaths: extraFontDirs(settings) }] }),
  };
}

export function runTypst({ main, files, inputs = {} }: TypstProject, settings: FontSettings): TypstRun {
  shared ??= create(settings);
  const { compiler, workspace } = shared;
  compiler.resetShadow();
  if (++runs % EVICT_EVERY === 0) compiler.evictCache(1);
  for (const [name, data] of Object.entries(files))
    compiler.mapShadow(join(workspace, name), Buffer.from(data));
  const result = compiler.compile({ mainFilePath: join(workspace, main), inputs });
  const document = result.result;
  const read = (found: ReturnType<typeof result.takeError>): TypstMessage[] =>
    ((found ? compiler.fetchDiagnostics(found) : []) as NativeDiagnostic[]).map((diagnostic) => ({
      message: diagnostic.message.replaceAll(`${workspace}/`, ""),
      file: diagnostic.package ? diagnostic.path : relative(workspace, diagnostic.path),
      package: diagnostic.package,
      trace: diagnostic.severity === TRACE_SEVERITY,
      ...(diagnostic.range && { line: diagnostic.range.start.line + 1 }),
    }));
  const warnings = read(result.takeWarnings());
  return { compiler, ...(document && { document }), errors: read(result.takeError()), warnings };
}
