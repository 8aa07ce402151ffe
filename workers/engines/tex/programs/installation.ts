/** The TeX Live installation on PATH: its programs, its trees, and its files by name. */
import { execFile } from "node:child_process";
import { readFile, realpath } from "node:fs/promises";
import { basename, delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";
import which from "which";

export type TexLiveEngine = "pdflatex" | "lualatex" | "xelatex";

export interface Installation {
  /** The program and the arguments that select its format. */
  command: string[];
  bibtex: string | undefined;
  /** All that it needs to read. */
  readable: string[];
  env: Record<string, string>;
  /** Reads one of its files by bare name, as TeX would find it. */
  file(name: string): Promise<Buffer | undefined>;
}

/** The user's own trees lie under a home folder, which engines do not get. */
const USER_TREES = ["TEXMFHOME", "TEXMFVAR", "TEXMFCONFIG"];

const SETTINGS = {
  // Only what the job's folder and the trees hold can be read, where this setting still has effect.
  openin_any: "p",
  openout_any: "p",
  shell_escape: "f",
  // A missing font must be an error, not a quiet start of METAFONT.
  MKTEXPK: "0",
  MKTEXTFM: "0",
  MKTEXMF: "0",
  MKTEXFMT: "0",
  // Messages stay on one line, for the log's reader.
  max_print_line: "10000",
  error_line: "254",
  half_error_line: "238",
  dvi_buf_size: "800",
  LC_ALL: "C.UTF-8",
};

async function ask(kpsewhich: string, args: string[]): Promise<string[]> {
  // It fails if any one name is missing, and still prints the others.
  const { stdout = "" } = await promisify(execFile)(kpsewhich, args, { cwd: "/" }).catch(
    (error: { stdout?: string }) => error,
  );
  return stdout.split("\n").filter(Boolean);
}

/** Looks names up, all that are asked for in one turn of the event loop together. */
function finder(kpsewhich: string): Installation["file"] {
  let batch: { names: Set<string>; paths: Promise<string[]> } | undefined;
  return async (name) => {
    if (!/^\w[\w.+-]*$/.test(name)) return undefined;
    if (!batch) {
      const names = new Set<string>();
      const paths = new Promise(setImmediate).then(() => {
        batch = undefined;
        return ask(kpsewhich, ["-progname=pdflatex", "-engine=pdftex", ...names]);
      });
      batch = { names, paths };
    }
    batch.names.add(name);
    const path = (await batch.paths).find((each) => basename(each) === name);
    return path === undefined ? undefined : readFile(path);
  };
}

type Survey = Pick<Installation, "readable" | "env" | "file">;

const surveys = new Map<string, Promise<Survey>>();

async function survey(kpsewhich: string): Promise<Survey> {
  const separator = "@@";
  const [[trees = "", ...configurations], [values = ""]] = await Promise.all([
    ask(kpsewhich, ["-expand-path=$TEXMF", "-all", "texmf.cnf"]),
    ask(kpsewhich, [`-expand-var=${USER_TREES.map((name) => `$${name}`).join(separator)}`]),
  ]);
  const own = values
    .split(separator)
    .map((path, index) => [USER_TREES[index]!, path.replace(/^~/, process.env.HOME ?? "~")]);
  return {
    readable: [...trees.split(delimiter).filter((tree) => tree.length > 1), ...configurations],
    env: { ...SETTINGS, ...Object.fromEntries(own) },
    file: finder(kpsewhich),
  };
}

export async function findInstallation(engine: TexLiveEngine): Promise<Installation | undefined> {
  const found = await which(engine, { nothrow: true });
  if (!found) return undefined;
  // TeX finds its trees from where its program really is.
  const program = await realpath(found);
  const beside = async (name: string): Promise<string | undefined> =>
    (await which(join(dirname(program), name), { nothrow: true })) ??
    (await which(name, { nothrow: true })) ??
    undefined;
  const kpsewhich = await beside("kpsewhich");
  if (!kpsewhich) return undefined;
  if (!surveys.has(kpsewhich)) surveys.set(kpsewhich, survey(kpsewhich));
  const { readable, ...rest } = await surveys.get(kpsewhich)!;
  return {
    ...rest,
    bibtex: await beside("bibtex"),
    command: [program, `--fmt=${engine}`, `--progname=${engine}`],
    readable: [...readable, dirname(program)],
  };
}
