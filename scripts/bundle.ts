/** Builds what runs in a browser into dist/browser. */
import type { BuildOptions } from "esbuild";
import { build } from "esbuild";
import { readTemplates } from "../services/templates.js";

const OUT = "dist/browser";

const COMMON: BuildOptions = {
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  outdir: OUT,
  logLevel: "warning",
  // Hashing stays a file of its own, which only those who hash ever load.
  external: ["./identify.js"],
};

await Promise.all([
  build({ ...COMMON, entryPoints: { client: "services/client/dom/index.ts" } }),
  build({
    ...COMMON,
    entryPoints: ["services/client/identify.ts"],
    define: { BUILT_IN_TEMPLATES: JSON.stringify(readTemplates(["templates/tex", "templates/typst"])) },
  }),
]);
