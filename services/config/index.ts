/** Every setting, read from the environment and checked at start. */
import { availableParallelism, homedir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import type { TexEngine } from "../../model/engines.js";
import { ENGINE_NAMES, TEX_ENGINES } from "../../model/engines.js";
import type { Limits } from "../../model/limits.js";
import { DEFAULT_LIMITS, MEGABYTE } from "../../model/limits.js";
import type { WorkerSettings } from "../../model/settings.js";
import type { AccessConfig } from "./access.js";
import { readAccess } from "./access.js";
import { isLoopback } from "./loopback.js";
import type { Variables } from "./variables.js";
import { VariableReader } from "./variables.js";

export interface Config {
  host: string;
  port: number;
  dataDir: string;
  /** Unset: the embedded queue. */
  redisUrl: string | undefined;
  logLevel: string;
  /** The size of the store's copies in memory. */
  memoryCacheBytes: number;
  /** The most that renditions may take on disk. */
  diskCacheBytes: number;
  /** How long a document outlives its last use. Unset: for good. */
  retentionMs: number | undefined;
  /** The most requests' jobs that one API process may have waiting or running. */
  queueLimit: number;
  /** A port for metrics and health alone. */
  metricsPort: number | undefined;
  /** How long a stop waits for work in hand. */
  graceSeconds: number;
  /** Whether a service sets some labels at its start, to be at full speed for the first request. */
  rehearsal: boolean;
  /** How long a rendition stays in Redis. */
  redisRenditionMs: number;
  batches: {
    /** How long a batch is kept after it ends. */
    retentionMs: number;
    /** The most documents of batches that one API process has in flight. Unset: what suits the queue. */
    window: number | undefined;
  };
  /** The operator's own templates. */
  templatesDir: string | undefined;
  defaultEngine: TexEngine | "auto";
  defaultTemplate: string | undefined;
  access: AccessConfig;
  limits: Limits;
  worker: WorkerSettings;
}

const PORTS = { least: 0, most: 65_535 };

function readLimits(read: VariableReader): Limits {
  const defaults = DEFAULT_LIMITS;
  return {
    sourceBytes: read.bytes("FIGTEX_MAX_SOURCE_BYTES", defaults.sourceBytes),
    requestBytes: read.bytes("FIGTEX_MAX_REQUEST_BYTES", defaults.requestBytes),
    pages: read.integer("FIGTEX_MAX_PAGES", defaults.pages),
    batchDocuments: read.integer("FIGTEX_MAX_BATCH_DOCUMENTS", defaults.batchDocuments),
    labels: read.integer("FIGTEX_MAX_LABELS", defaults.labels),
    points: read.integer("FIGTEX_MAX_POINTS", defaults.points),
    nesting: read.integer("FIGTEX_MAX_NESTING", defaults.nesting, { most: 32 }),
    pixels: read.integer("FIGTEX_MAX_PIXELS", defaults.pixels),
    memoryBytes: read.bytes("FIGTEX_MAX_MEMORY_BYTES", defaults.memoryBytes, { least: 256 * MEGABYTE }),
    seconds: read.number("FIGTEX_TIMEOUT", defaults.seconds, { least: 0.1, most: 86_400 }),
  };
}

/** Where programs keep their data on this system. Typst's own packages are there too. */
function userDataDir(variables: Variables): string {
  const usual = process.platform === "darwin" ? "Library/Application Support" : ".local/share";
  return variables.XDG_DATA_HOME || join(homedir(), usual);
}

/** Throws a Problem that lists every setting at fault. */
export function readConfig(variables: Variables = process.env): Config {
  const read = new VariableReader(variables);
  const dataDir = resolve(read.text("FIGTEX_DATA_DIR") ?? join(userDataDir(variables), "figtex"));
  const limits = readLimits(read);
  const host = read.text("FIGTEX_HOST") ?? "127.0.0.1";
  const sandbox = read.choice("FIGTEX_SANDBOX", ["auto", "bubblewrap", "none"]);
  const config: Config = {
    host,
    port: read.integer("FIGTEX_PORT", 3000, PORTS),
    dataDir,
    redisUrl: read.url("FIGTEX_REDIS_URL", ["redis:", "rediss:"]),
    logLevel: read.choice("FIGTEX_LOG_LEVEL", ["info", "trace", "debug", "warn", "error", "silent"]),
    memoryCacheBytes: read.bytes("FIGTEX_MEMORY_CACHE_BYTES", 64 * MEGABYTE),
    diskCacheBytes: read.bytes("FIGTEX_DISK_CACHE_BYTES", 4096 * MEGABYTE),
    retentionMs: read.duration("FIGTEX_RETENTION"),
    queueLimit: read.integer("FIGTEX_MAX_QUEUE", 20_000),
    metricsPort: read.text("FIGTEX_METRICS_PORT") ? read.integer("FIGTEX_METRICS_PORT", 0, PORTS) : undefined,
    graceSeconds: read.number("FIGTEX_GRACE", 30, { least: 0, most: 86_400 }),
    rehearsal: read.flag("FIGTEX_REHEARSAL", true),
    redisRenditionMs: read.duration("FIGTEX_REDIS_RENDITION_TIME") ?? 3_600_000,
    batches: {
      retentionMs: read.duration("FIGTEX_BATCH_RETENTION") ?? 7 * 86_400_000,
      window: read.text("FIGTEX_BATCH_WINDOW") ? read.integer("FIGTEX_BATCH_WINDOW", 1) : undefined,
    },
    templatesDir: read.folder("FIGTEX_TEMPLATES_DIR"),
    defaultEngine: read.choice("FIGTEX_DEFAULT_ENGINE", ["auto", ...TEX_ENGINES]),
    defaultTemplate: read.text("FIGTEX_DEFAULT_TEMPLATE"),
    access: readAccess(read, host),
    limits,
    worker: {
      limits,
      cacheDir: join(dataDir, "engines"),
      fontIndexDir: resolve(read.text("FIGTEX_FONT_INDEX_DIR") ?? join(dataDir, "engines/luatex")),
      // Strangers' documents run unconfined only where the operator has said so.
      sandbox: sandbox === "auto" && !isLoopback(host) ? "bubblewrap" : sandbox,
      enginesOff: read.choices("FIGTEX_ENGINES_OFF", ENGINE_NAMES),
      processes: read.integer("FIGTEX_PROCESSES", Math.min(8, availableParallelism())),
      warmProcesses: read.integer("FIGTEX_WARM_PROCESSES", 10),
      fontDirs: (read.text("FIGTEX_FONT_DIRS")?.split(delimiter) ?? []).map((dir) => resolve(dir)),
      typstPackages: resolve(
        read.text("FIGTEX_TYPST_PACKAGES") ?? join(userDataDir(variables), "typst/packages"),
      ),
      tectonicBundle:
        read.text("FIGTEX_TECTONIC_BUNDLE")?.match(/^https?:\/\/.+/)?.[0] ??
        read.path("FIGTEX_TECTONIC_BUNDLE"),
      downloads: read.choices("FIGTEX_DOWNLOADS", ["typst", "tectonic"]),
      typstRegistry: read.url("FIGTEX_TYPST_REGISTRY", ["https:", "http:"]) ?? "https://packages.typst.org",
    },
  };
  read.finish();
  return config;
}
