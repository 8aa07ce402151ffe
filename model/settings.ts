import type { EngineName } from "./engines.js";
import type { Limits } from "./limits.js";

/** What a worker is told at start. Plain data, since its child processes get it too. */
export interface WorkerSettings {
  limits: Limits;
  /** A folder of the worker's own, for engines' caches. */
  cacheDir: string;
  /** Where LuaTeX keeps its index of the machine's fonts. */
  fontIndexDir: string;
  /** The engines that the operator has switched off. */
  enginesOff: EngineName[];
  /** `auto` uses bubblewrap where it works. */
  sandbox: "auto" | "bubblewrap" | "none";
  /** How many engine processes may compute at once. */
  processes: number;
  /** The most TeX processes kept waiting with a preamble loaded. */
  warmProcesses: number;
  /** Font folders beside the system's. */
  fontDirs: string[];
  /** Holds Typst packages as NAMESPACE/NAME/VERSION. */
  typstPackages: string;
  /** A tectonic bundle on this machine, or the URL of one. */
  tectonicBundle?: string | undefined;
  /** What the operator allows to be downloaded. */
  downloads: ("typst" | "tectonic")[];
  /** Where Typst packages are downloaded from. */
  typstRegistry: string;
}
