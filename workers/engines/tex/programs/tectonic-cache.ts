/** Tectonic's cache of formats and downloads. Each run gets a private view, so that no job can change it. */
import { copyFileSync, existsSync, mkdirSync, readdirSync, renameSync, symlinkSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, relative } from "node:path";
import type { Folder } from "../../../process/folders.js";

/** The cache's name in a job's folder. */
export const VIEW = ".tectonic";

/** Formats, indexes and downloaded files are written once. Tectonic updates the small files beside them. */
const WRITTEN_ONCE = /^(formats|files|indexes)\/|^bundles\/data\/(.+\/|.+\.index$)/;

function filesIn(root: string, dir: string = root): string[] {
  return readdirSync(dir, { withFileTypes: true }).flatMap((entry) => {
    const path = join(dir, entry.name);
    return entry.isDirectory() ? filesIn(root, path) : entry.isFile() ? [relative(root, path)] : [];
  });
}

/** Where tectonic keeps its cache when the user runs it by hand. */
export function userCaches(): string[] {
  const base = process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache");
  const usual = [join(base, "Tectonic"), join(base, "tectonic"), join(homedir(), "Library/Caches/Tectonic")];
  return (process.env.TECTONIC_CACHE_DIR ? [process.env.TECTONIC_CACHE_DIR] : usual).filter(existsSync);
}

export class TectonicCache {
  /** The worker's own folder, then those that it only reads. */
  readonly roots: string[];

  constructor(
    private readonly own: string,
    others: string[],
  ) {
    mkdirSync(own, { recursive: true });
    this.roots = [own, ...others];
  }

  /** Whether some of a web bundle has been downloaded. */
  get hasDownloads(): boolean {
    return this.roots.some((root) => ["bundles/data", "files"].some((dir) => existsSync(join(root, dir))));
  }

  showIn(folder: Folder): void {
    const sources = new Map(
      this.roots
        .toReversed()
        .flatMap((root) => filesIn(root).map((name) => [name, join(root, name)] as const)),
    );
    for (const [name, source] of sources) {
      if (name.endsWith(".part")) continue;
      const path = join(folder.path, VIEW, name);
      mkdirSync(dirname(path), { recursive: true });
      if (WRITTEN_ONCE.test(name)) symlinkSync(source, path);
      else copyFileSync(source, path);
    }
  }

  /** Keeps what a run added to its view. Only for runs of our own documents. */
  keepFrom(folder: Folder): void {
    const view = join(folder.path, VIEW);
    for (const name of existsSync(view) ? filesIn(view) : []) {
      const path = join(this.own, name);
      const part = `${path}.${process.pid}.part`;
      mkdirSync(dirname(path), { recursive: true });
      copyFileSync(join(view, name), part);
      renameSync(part, path);
    }
  }
}
