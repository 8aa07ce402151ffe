import { execFileSync, spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { temporaryDir } from "./folders.js";

/** Child processes and the command line run from dist, so tests start from a fresh build. */
export default function build() {
  execFileSync("npm", ["run", "--silent", "build"], { stdio: "inherit" });
  // Each of the many services that the tests start would otherwise index the fonts for itself.
  const folder = temporaryDir();
  process.env.FIGTEX_FONT_INDEX_DIR = join(folder, "fonts");
  // Nor need each rehearse: the rehearsal has tests of its own, and the installed package's service has one.
  process.env.FIGTEX_REHEARSAL = "false";
  const render = [
    "dist/services/cli/main.js",
    "render",
    "$x$",
    "--engine",
    "lualatex",
    "-o",
    join(folder, "x.svg"),
  ];
  spawnSync(process.execPath, render, { env: { ...process.env, FIGTEX_DATA_DIR: folder } });
  return () => rmSync(folder, { recursive: true, force: true });
}
