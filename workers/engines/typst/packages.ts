/** Typst packages that the operator lets the worker download. The compiler itself never has a network. */
import { existsSync } from "node:fs";
import { mkdir, mkdtemp, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import type { TypstDocument } from "../../../model/documents/typst.js";
import type { Compiled } from "../../../model/drawing.js";
import { Problem } from "../../../model/problem.js";
import type { WorkerSettings } from "../../../model/settings.js";
import type { Commission, Workshop } from "../../workshop.js";

const MISSING = /^The package @preview\/([a-z\d][\w-]*):(\d+\.\d+\.\d+) is not installed/;
const MOST_PACKAGES = 20;
const DOWNLOAD_MS = 30_000;

/** Whether the registry had it. It is unpacked aside and renamed, so a package is whole or absent. */
async function download(name: string, version: string, settings: WorkerSettings): Promise<boolean> {
  const target = join(settings.typstPackages, "preview", name, version);
  if (existsSync(target)) return true;
  const response = await fetch(`${settings.typstRegistry}/preview/${name}-${version}.tar.gz`, {
    signal: AbortSignal.timeout(DOWNLOAD_MS),
  });
  if (response.status === 404) return false;
  if (!response.ok || !response.body) throw new Error(`The registry answered ${response.status}`);
  await mkdir(dirname(target), { recursive: true });
  const aside = await mkdtemp(`${target}.`);
  try {
    const { extract } = await import("tar");
    const plain = (_: string, entry: object): boolean =>
      "type" in entry && (entry.type === "File" || entry.type === "Directory");
    await pipeline(response.body, extract({ cwd: aside, strict: true, preserveOwner: false, filter: plain }));
    await rename(aside, target);
  } catch (error) {
    if (!existsSync(target)) throw error;
  } finally {
    await rm(aside, { recursive: true, force: true });
  }
  return true;
}

export async function compileWithPackages(
  document: TypstDocument,
  commission: Commission,
  { tasks, settings }: Workshop,
): Promise<Compiled> {
  const input = { document, files: await commission.files(document.files) };
  for (let round = 0; ; round++) {
    try {
      return await tasks.run("typst", input, { priority: commission.priority });
    } catch (error) {
      const [, name, version] = MISSING.exec((error as Error).message) ?? [];
      if (!name || !settings.downloads.includes("typst") || round >= MOST_PACKAGES) throw error;
      const found = await download(name, version!, settings).catch((cause: unknown) => {
        throw new Problem(
          "unavailable",
          `The package @preview/${name}:${version} could not be downloaded.`,
          { hint: "Try again later." },
          cause,
        );
      });
      if (!found) throw error;
    }
  }
}
