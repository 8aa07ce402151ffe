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
  /** That line's text, where the file is the project's own. */
  excerpt?: string | undefined;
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

const FONT_FILE = /\.(otf|ttf|ttc|otc)$/i;

let workspace: string | undefined;
let shared: NodeCompiler | undefined;
let version: string | undefined;
let runs = 0;

function create(settings: FontSettings, fontBlobs: Buffer[]): NodeCompiler {
  workspace ??= mkdtempSync(join(tmpdir(), "typst-"));
  return NodeCompiler.create({
    workspace,
    fontArgs: [{ fontBlobs }, { fontPaths: extraFontDirs(settings) }],
  });
}

/** A compiler's fonts are fixed, so a project that brings its own gets a compiler to itself. */
function compilerFor(files: TypstProject["files"], settings: FontSettings): NodeCompiler {
  const fonts = Object.entries(files).filter(([name]) => FONT_FILE.test(name));
  if (fonts.length > 0)
    return create(
      settings,
      fonts.map(([, data]) => Buffer.from(data)),
    );
  shared ??= create(settings, []);
  shared.resetShadow();
  return shared;
}

function readMessage(
  { message, package: from, path, range, severity }: NativeDiagnostic,
  files: TypstProject["files"],
): TypstMessage {
  const file = from ? path : relative(workspace!, path);
  const text = from ? undefined : files[file];
  return {
    message: message.replaceAll(`${workspace}/`, ""),
    file,
    package: from,
    trace: severity === TRACE_SEVERITY,
    ...(range && {
      line: range.start.line + 1,
      excerpt: typeof text === "string" ? text.split("\n")[range.start.line] : undefined,
    }),
  };
}

export function runTypst({ main, files, inputs = {} }: TypstProject, settings: FontSettings): TypstRun {
  const compiler = compilerFor(files, settings);
  if (++runs % EVICT_EVERY === 0) compiler.evictCache(1);
  for (const [name, data] of Object.entries(files))
    compiler.mapShadow(join(workspace!, name), Buffer.from(data));
  const result = compiler.compile({ mainFilePath: join(workspace!, main), inputs });
  const document = result.result;
  const read = (found: ReturnType<typeof result.takeError>): TypstMessage[] =>
    ((found ? compiler.fetchDiagnostics(found) : []) as NativeDiagnostic[]).map((each) =>
      readMessage(each, files),
    );
  const warnings = read(result.takeWarnings());
  return { compiler, ...(document && { document }), errors: read(result.takeError()), warnings };
}

export function typstVersion(settings: FontSettings): string {
  if (version) return version;
  const { compiler, document } = runTypst(
    { main: "v.typ", files: { "v.typ": "#metadata(str(sys.version))<v>" } },
    settings,
  );
  return (version = String(compiler.query(document!, { selector: "<v>", field: "value" })));
}
