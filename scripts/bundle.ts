/** Builds what runs in a browser into dist/browser. */
import { copyFile, mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import { parse } from "node:path";
import type { BuildOptions, BuildResult } from "esbuild";
import { build } from "esbuild";
import { readTemplates } from "../services/config/templates.js";

const OUT = "dist/browser";

const COMMON: BuildOptions = {
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  outdir: OUT,
  logLevel: "warning",
  metafile: true,
  // Hashing stays a file of its own, which only those who hash ever load.
  external: ["./identify.js"],
};

/** The gallery: every document in examples/. Other JSON there, such as data or a batch, has no `type`. */
async function writeExamples(): Promise<void> {
  const examples = [];
  for (const file of (await readdir("examples")).filter((name) => name.endsWith(".json")).sort()) {
    const document = JSON.parse(await readFile(`examples/${file}`, "utf8")) as { type?: string };
    if (document.type) examples.push({ name: parse(file).name, document });
  }
  await writeFile(`${OUT}/examples.json`, JSON.stringify(examples));
}

/** The licences of bundled packages ask that their notices go with every copy. */
async function writeLicences(bundles: BuildResult[]): Promise<void> {
  const inputs = bundles.flatMap(({ metafile }) => Object.keys(metafile!.inputs));
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const notices = [];
  for (const folder of [...folders].sort()) {
    const file = (await readdir(folder)).find((name) => /^licen[cs]e/i.test(name));
    const name = folder.split("node_modules/").at(-1);
    if (!file) throw new Error(`${name} is bundled, but has no licence file.`);
    notices.push(`${name}\n\n${await readFile(`${folder}/${file}`, "utf8")}`);
  }
  await writeFile(`${OUT}/licences.txt`, notices.join("\n\n"));
}

await mkdir(OUT, { recursive: true });
const bundles = await Promise.all([
  build({ ...COMMON, entryPoints: { client: "services/client/dom/index.ts" } }),
  build({
    ...COMMON,
    entryPoints: ["services/client/identify.ts"],
    define: { BUILT_IN_TEMPLATES: JSON.stringify(readTemplates(["templates/tex", "templates/typst"])) },
  }),
  build({
    ...COMMON,
    entryPoints: [
      { in: "services/playground/main.ts", out: "playground" },
      { in: "services/playground/styles/index.css", out: "playground" },
    ],
    // Some packages name a build for old loaders as their main one.
    mainFields: ["module", "main"],
  }),
]);
await Promise.all([
  writeLicences(bundles),
  ...["index.html", "icon.svg", "sample.svg"].map((name) =>
    copyFile(`services/playground/${name}`, `${OUT}/${name}`),
  ),
  writeExamples(),
]);
