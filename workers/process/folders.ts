/** The temporary folders that engines work in. */
import {
  constants,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { diskFull } from "../../cache/store.js";

export type FileSet = Record<string, string | Uint8Array>;

function onDisk<T>(write: () => T): T {
  try {
    return write();
  } catch (error) {
    throw diskFull(error, "temporary folder") ?? error;
  }
}

/** One job's folder. */
export class Folder {
  constructor(readonly path: string) {
    onDisk(() => mkdirSync(path));
  }

  /** Names must be relative and free of "..", as normalised documents have them. */
  write(files: FileSet): void {
    for (const [name, data] of Object.entries(files)) {
      const path = join(this.path, name);
      if (name.includes("/")) onDisk(() => mkdirSync(dirname(path), { recursive: true }));
      // Replacing the file, not its contents, never writes through a link that an engine left.
      rmSync(path, { force: true });
      onDisk(() => writeFileSync(path, data, { flag: "wx" }));
    }
  }

  link(name: string, target: string): void {
    const path = join(this.path, name);
    mkdirSync(dirname(path), { recursive: true });
    symlinkSync(target, path);
  }

  /** A regular file that an engine wrote, or its last `most` bytes. A link is never followed. */
  async read(name: string, most = Infinity): Promise<Buffer | undefined> {
    const flags = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;
    const file = await open(join(this.path, name), flags).catch(() => undefined);
    try {
      const stats = await file?.stat();
      if (!file || !stats?.isFile()) return undefined;
      const length = Math.min(stats.size, most);
      return (await file.read(Buffer.allocUnsafeSlow(length), 0, length, stats.size - length)).buffer;
    } finally {
      await file?.close();
    }
  }

  async remove(): Promise<void> {
    await rm(this.path, { recursive: true, force: true, maxRetries: 3 }).catch(() => undefined);
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** All of one worker's folders, under one that names its process. */
export class Scratch {
  readonly path: string;
  private made = 0;

  /** Also clears away what killed workers left. */
  constructor() {
    const parent = realpathSync(tmpdir());
    for (const name of readdirSync(parent)) {
      const pid = /^figtex-jobs-(\d+)-/.exec(name)?.[1];
      if (pid && !isRunning(Number(pid)))
        rm(join(parent, name), { recursive: true, force: true }).catch(() => undefined);
    }
    this.path = mkdtempSync(join(parent, `figtex-jobs-${process.pid}-`));
  }

  folder(): Folder {
    // Systems that tidy their temporary folder may have removed this one while the service was idle.
    mkdirSync(this.path, { recursive: true, mode: 0o700 });
    return new Folder(join(this.path, String(this.made++)));
  }

  remove(): void {
    rmSync(this.path, { recursive: true, force: true, maxRetries: 3 });
  }
}
