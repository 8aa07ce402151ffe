/** The offline tectonic that scripts/setup-tectonic makes. */
import { existsSync, realpathSync } from "node:fs";
import { delimiter, join } from "node:path";

const PLACE = join(realpathSync("node_modules"), ".cache/figtex-tectonic");

export const TECTONIC_BUNDLE = join(PLACE, "bundle");
/** Holds a wrapper where the npm binary does not run by itself. */
export const TECTONIC_BIN = join(PLACE, "tectonic/bin");

/** For `skipIf`. In CI it never counts as missing. */
export const tectonicMissing = !process.env.CI && !existsSync(TECTONIC_BUNDLE);

/** A service's variables for tectonic. Engines are found on this process's PATH, so it adds to that too. */
export function tectonicVariables() {
  if (!process.env.PATH!.includes(TECTONIC_BIN)) process.env.PATH += delimiter + TECTONIC_BIN;
  return { FIGTEX_TECTONIC_BUNDLE: TECTONIC_BUNDLE };
}
