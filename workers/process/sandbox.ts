/** What a confined process may see, as arguments to bubblewrap. */
import { execFile } from "node:child_process";
import { existsSync, lstatSync, readlinkSync, realpathSync } from "node:fs";
import { promisify } from "node:util";
import which from "which";
import { Problem } from "../../model/problem.js";
import type { WorkerSettings } from "../../model/settings.js";

/** Where a process finds its own folder. */
export const JOB_MOUNT = "/job";

/** Programs, libraries and fonts. No home folder, no /etc at large, none of the service's data. */
const SYSTEM = [
  "/bin /lib /lib64 /usr/bin /usr/lib /usr/lib64 /usr/libexec /usr/local/lib /nix/store /usr/share/nodejs",
  "/usr/share/fonts /usr/local/share/fonts /usr/share/texmf/fonts /usr/share/fontconfig /etc/fonts /var/cache/fontconfig",
  "/usr/share/icu /usr/share/poppler /etc/ld.so.cache /etc/alternatives /etc/papersize /etc/paperspecs",
].flatMap((line) => line.split(" "));

const NETWORK = [
  "/etc/resolv.conf",
  "/etc/hosts",
  "/etc/nsswitch.conf",
  "/etc/ssl",
  "/usr/share/ca-certificates",
];

const TMP_BYTES = 256 * 2 ** 20;

export interface View {
  /** The process's own folder, the only one that it may write to, beside `writable`. */
  folder: string;
  readable?: string[];
  writable?: string[];
  network?: boolean;
  /** Whether it gets a /proc, which tells of the machine and of the paths behind its view. */
  proc?: boolean;
}

export interface Sandbox {
  /** The command line that runs a program, appended to it, with this view. */
  command(view: View): string[];
}

interface Features {
  proc: boolean;
  tmp: string[];
}

function systemArguments(): string[] {
  return SYSTEM.filter(existsSync).flatMap((path) =>
    // On a merged /usr, /bin and /lib are links, and must stay so for the loader's paths to agree.
    lstatSync(path).isSymbolicLink() && path.lastIndexOf("/") === 0
      ? ["--symlink", readlinkSync(path), path]
      : ["--ro-bind", path, path],
  );
}

/** A path that is a link is shown under both its names. */
function bind(flag: string, paths: string[]): string[] {
  const names = paths.filter(existsSync).flatMap((path) => [realpathSync(path), path]);
  const shown = [...SYSTEM];
  return [...new Set(names)].sort().flatMap((path) => {
    if (flag === "--ro-bind" && shown.some((parent) => `${path}/`.startsWith(`${parent}/`))) return [];
    shown.push(path);
    return [flag, path, path];
  });
}

function ownFolder(folder: string): string[] {
  return ["--bind", folder, JOB_MOUNT, "--chdir", JOB_MOUNT, "--remount-ro", "/", "--"];
}

function bubblewrap(program: string, features: Features): Sandbox {
  const common = [program, "--unshare-all", "--die-with-parent", "--cap-drop", "ALL", "--hostname", "figtex"];
  // Bubblewrap's /dev is memory of no set size, so nothing may be made in it.
  const mounts = [...systemArguments(), "--dev", "/dev", "--remount-ro", "/dev", ...features.tmp];
  return {
    command: ({ folder, readable = [], writable = [], network, proc }) => [
      ...common,
      ...(network ? ["--share-net", ...bind("--ro-bind", NETWORK)] : []),
      ...mounts,
      ...(proc && features.proc ? ["--proc", "/proc"] : []),
      ...bind("--ro-bind", readable),
      ...bind("--bind", writable),
      ...ownFolder(folder),
    ],
  };
}

/** Containers often refuse a new /proc, and bubblewrap before 0.7 cannot size a tmpfs. */
const FEATURES: Features[] = [["--size", String(TMP_BYTES)], []].flatMap((size) =>
  [true, false].map((proc) => ({ proc, tmp: [...size, "--tmpfs", "/tmp"] })),
);

/** Bubblewrap, if the settings allow it and it works here; found by trying it in `folder`. */
export async function findSandbox(
  mode: WorkerSettings["sandbox"],
  folder: string,
): Promise<Sandbox | undefined> {
  const program = mode === "none" ? null : await which("bwrap", { nothrow: true });
  for (const features of program ? FEATURES : []) {
    const sandbox = bubblewrap(program!, features);
    const [command, ...args] = sandbox.command({ folder, proc: true });
    const tried = promisify(execFile)(command!, [...args, "/bin/sh", "-c", ":"], { timeout: 10_000 });
    if (await tried.catch(() => undefined)) return sandbox;
  }
  if (mode !== "bubblewrap") return undefined;
  throw new Problem("unavailable", "Engines must be confined, but bubblewrap does not work here.", {
    hint: "Install bubblewrap and allow unprivileged user namespaces, or accept the risk with FIGTEX_SANDBOX=none.",
  });
}
