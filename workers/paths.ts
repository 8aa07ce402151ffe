/** Where the package's own files are, whether it runs from a checkout or is installed. */
import { existsSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

function packageRoot(folder: string): string {
  return existsSync(join(folder, "package.json")) || folder === dirname(folder)
    ? folder
    : packageRoot(dirname(folder));
}

export const ROOT: string = packageRoot(dirname(fileURLToPath(import.meta.url)));
export const TEMPLATES_DIR: string = join(ROOT, "templates");

const require = createRequire(import.meta.url);

/** The node_modules folders that this package's imports are found in. */
export function moduleDirs(): string[] {
  return (require.resolve.paths("fastify") ?? []).filter(
    (dir) => dir.endsWith("node_modules") && existsSync(dir),
  );
}

/** The folder of a dependency. */
export function packageDir(name: string): string {
  const found = moduleDirs().find((dir) => existsSync(join(dir, name, "package.json")));
  if (!found) throw new Error(`The package ${name} is not installed`);
  return realpathSync(join(found, name));
}
