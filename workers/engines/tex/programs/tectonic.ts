/** Finds tectonic and its bundle, and makes it ready to run. */
import { existsSync, readdirSync, readlinkSync, realpathSync, rmSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import which from "which";
import { engineUnavailable, INSTALL_HINTS } from "../../../../model/engines.js";
import type { Problem } from "../../../../model/problem.js";
import { excerpt } from "../../../../model/problem.js";
import { moduleDirs } from "../../../paths.js";
import type { Folder } from "../../../process/folders.js";
import type { Launch } from "../../../process/launcher.js";
import type { Workshop } from "../../../workshop.js";
import { withoutPaths } from "../../log-paths.js";
import { FIRST_RUN_MS, fontDirsOf, fontEnvironment } from "./tex-live.js";
import type { TexProgram } from "../session.js";
import { DRIVER } from "../source/files.js";
import { TectonicCache, userCaches, VIEW } from "./tectonic-cache.js";

type Site = Pick<Workshop, "launcher" | "settings">;

/** It builds the format, and fetches what every fragment needs. */
const FIRST_DOCUMENT =
  "\\documentclass[12pt]{article}\\usepackage{lmodern,amsmath,amssymb,xcolor,varwidth}\\begin{document}x\\textit{x}\\textbf{x}$x^{x^x}\\sum\\mathbb{R}$\\end{document}";

const NO_BUNDLE = "Set FIGTEX_TECTONIC_BUNDLE to a local bundle, or allow FIGTEX_DOWNLOADS=tectonic.";

function unavailable(hint: string): Problem {
  return engineUnavailable("tectonic", { hint });
}

/** What a program that failed said, for a hint. */
function complaint(output: string): string {
  const lines = withoutPaths(output).trim().split("\n");
  const line = lines.find((each) => each.startsWith("error")) ?? lines.at(-1)!;
  return excerpt(line.replace(/(?<![\w:/])\/[^\s:]*\//g, ""), 300);
}

/** Tectonic breaks the lines of its log at 79 characters, and has no setting for that. */
function unwrapped(log: string): string {
  return log
    .replace(/^(?!Missing character)(.{79})\n(?![\n!]|l\.\d|Missing character)/gm, "$1")
    .replace(/^Missing character: [^]{0,1000}?!$/gm, (message) => message.replaceAll("\n", ""));
}

async function findBinary(): Promise<string> {
  const packaged = moduleDirs().map((dir) =>
    join(dir, `node-tectonic-${process.platform}-${process.arch}/bin/tectonic`),
  );
  const found = (await which("tectonic", { nothrow: true })) ?? packaged.find(existsSync);
  if (!found) throw unavailable(INSTALL_HINTS.tectonic);
  return realpathSync(found);
}

/** Package managers keep a program's libraries beside its folder, or under Homebrew's prefix. */
function librariesOf(binary: string): string[] {
  return [binary.includes("/Cellar/") ? binary.split("/Cellar/")[0]! : resolve(binary, "../../lib")];
}

/** A bundle, with the trees that it links to if it is a folder of links. */
function placesOf(bundle: string): string[] {
  if (!existsSync(bundle)) throw unavailable("FIGTEX_TECTONIC_BUNDLE names nothing that exists. Correct it.");
  const entries = statSync(bundle).isDirectory() ? readdirSync(bundle, { withFileTypes: true }) : [];
  const targets = entries
    .filter((entry) => entry.isSymbolicLink())
    .map(({ name }) => resolve(bundle, readlinkSync(join(bundle, name))));
  return [
    bundle,
    ...new Set(targets.map((path) => /^.*?\/texmf[^/]*(?=\/)/.exec(path)?.[0] ?? dirname(path))),
  ];
}

/** Runs something of our own in a new folder. */
async function runOwn(
  { launcher }: Site,
  prepare: (folder: Folder) => Omit<Launch, "folder">,
  succeeded?: (folder: Folder) => void,
): Promise<{ status: number; output: string }> {
  const folder = launcher.folder();
  try {
    const result = await launcher.run("tectonic", { ...prepare(folder), folder }, FIRST_RUN_MS);
    if (result.status === 0) succeeded?.(folder);
    return result;
  } finally {
    await folder.remove();
  }
}

async function versionOf(binary: string, site: Site): Promise<string> {
  const { status, output } = await runOwn(site, () => ({
    command: [binary, "--version"],
    readable: librariesOf(binary),
  }));
  if (status === 0) return /\d+(\.\d+)+/.exec(output)?.[0] ?? "";
  const library = [...output.matchAll(/GLIBC_([\d.]+)/g)].at(-1)?.[1];
  const reason = library ? `it needs glibc ${library}` : complaint(output);
  throw unavailable(`Its binary does not run on this system: ${reason}. Put a tectonic that does on PATH.`);
}

/** Rejects with the reason where tectonic cannot run. */
export async function tectonicProgram(site: Site): Promise<TexProgram> {
  const { launcher, settings } = site;
  const binary = await findBinary();
  const version = await versionOf(binary, site);
  const { tectonicBundle: bundle } = settings;
  const local = bundle !== undefined && !/^https?:\/\//.test(bundle);
  const network = !local && settings.downloads.includes("tectonic");
  const cache = new TectonicCache(join(settings.cacheDir, "tectonic"), local ? [] : userCaches());
  // Even with --only-cached it asks whether the bundle has changed, and only the sandbox can stop that.
  if (!local && !network && !(cache.hasDownloads && launcher.confined))
    throw unavailable(`It has no bundle. ${NO_BUNDLE}`);
  const readable = [
    ...librariesOf(binary),
    ...cache.roots,
    ...fontDirsOf(settings),
    ...(local ? placesOf(bundle) : []),
  ];
  const options = [...(bundle ? ["--bundle", bundle] : []), ...(local || network ? [] : ["--only-cached"])];

  const launch = (folder: Folder): Omit<Launch, "folder"> => {
    // A document's `files` must not pose as the cache.
    rmSync(join(folder.path, VIEW), { recursive: true, force: true });
    cache.showIn(folder);
    return {
      command: [binary, "--untrusted", "--keep-logs", "--color", "never", ...options, DRIVER],
      env: {
        ...fontEnvironment(folder, launcher, settings),
        TECTONIC_CACHE_DIR: `${launcher.inside(folder)}/${VIEW}`,
      },
      readable,
      network,
    };
  };
  const fillCache = (source: string): ReturnType<typeof runOwn> =>
    runOwn(
      site,
      (folder) => {
        folder.write({ [DRIVER]: source });
        return launch(folder);
      },
      (folder) => cache.keepFrom(folder),
    );

  const first = await fillCache(FIRST_DOCUMENT);
  if (first.status !== 0)
    throw unavailable(`It fails a test document: ${complaint(first.output)}. ${NO_BUNDLE}`);

  let fetching: Promise<unknown> = Promise.resolve();
  /** What a job downloaded goes with its folder, so a document of ours fetches the same files for good. */
  const ended = (output: string): void => {
    const names = Array.from(output.matchAll(/^note: downloading (\w[\w.+-]*)$/gm), ([, name]) => name);
    if (names.length === 0) return;
    const opens = names.map((name) => `\\openin1=${name} \\closein1\n`).join("");
    fetching = fetching.then(() => fillCache(opens + FIRST_DOCUMENT)).catch(() => undefined);
  };
  return {
    name: "tectonic",
    mendLog: (log) => `Tectonic ${version}\n${unwrapped(log)}`,
    waits: false,
    reruns: true,
    launch,
    ...(network && { ended }),
  };
}
