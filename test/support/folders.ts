import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export function temporaryDir() {
  return mkdtempSync(join(tmpdir(), "figtex-test-"));
}

/** Runs `use`, which does not wait on anything, in a folder that holds these files. */
export function inFolder(files, use) {
  const folder = temporaryDir();
  try {
    for (const [name, data] of Object.entries(files)) writeFileSync(join(folder, name), data as string);
    return use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
