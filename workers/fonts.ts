/** Where fonts are. */
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import type { WorkerSettings } from "../model/settings.js";
import { packageDir } from "./paths.js";

/** DejaVu comes with the package, so that text shows on a machine with no fonts. */
export function bundledFontDir(): string {
  return join(packageDir("dejavu-fonts-ttf"), "ttf");
}

/** The fonts that the operator and the package add to the system's. */
export function extraFontDirs({ fontDirs }: Pick<WorkerSettings, "fontDirs">): string[] {
  return [...fontDirs, bundledFontDir()];
}

/** The font folders of the user who runs the service, which a sandbox would otherwise hide. */
export function userFontDirs(): string[] {
  return [".fonts", ".local/share/fonts", "Library/Fonts"]
    .map((dir) => join(homedir(), dir))
    .filter(existsSync);
}
