/**
 * Writes fixtures/format-N.tgz for this release's store format: `npx tsx test/cache/make-fixture.ts`, after a
 * build. Run it when the format gets a new number. A released format's fixture never changes.
 */
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pino } from "pino";
import sharp from "sharp";
import { create } from "tar";
import { STORE_FORMAT } from "../../cache/store.js";
import { sha256 } from "../../model/hash.js";
import { startService } from "../../services/cli/serve.js";
import { readConfig } from "../../services/config/index.js";
import { temporaryDir } from "../support/folders.js";
import { pdfOf } from "../support/pdf-pages.js";

const cwd = temporaryDir();
const config = readConfig({ FIGTEX_PORT: "0", FIGTEX_DATA_DIR: cwd, FIGTEX_TIMEOUT: "300" });
const service = await startService(config, { api: true, worker: true }, pino({ level: "error" }));
const documents: object[] = [];

async function fetched(path, init?) {
  const response = await fetch(service.url + path, init);
  if (response.status !== 200) throw new Error(await response.text());
  return Buffer.from(await response.arrayBuffer());
}

async function add(document) {
  const handle = JSON.parse(
    String(await fetched("/v1/documents?wait=300", { method: "POST", body: JSON.stringify(document) })),
  );
  const pictures = {};
  for (const format of ["svg", "png"]) pictures[format] = sha256(await fetched(handle.links[format]));
  documents.push({ handle, pictures });
  return { hash: handle.hash };
}

const image = await sharp({ create: { width: 16, height: 12, channels: 3, background: "navy" } })
  .png()
  .toBuffer();
await add("$\\frac{a}{b}$");
await add({ type: "typst", contents: "$sqrt(x)$" });
await add({ type: "pdf", contents: pdfOf({ content: "10 10 50 30 re f" }).toString("base64") });
await add({ type: "eps", contents: "%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 20 20\n2 2 9 9 rectfill\n" });
await add({ type: "image", contents: image.toString("base64") });
const base = await add({
  type: "svg",
  contents:
    '<svg xmlns="http://www.w3.org/2000/svg" width="80" height="40"><circle cx="20" cy="20" r="15"/></svg>',
});
await add({ type: "Overlay", base, labels: [{ tex: "$\\frac{a}{b}$", position: [60, 20] }] });
await add({
  type: "Figure",
  size: [160, 120],
  blocks: [{ type: "Axis", at: [1, 1], plots: [{ type: "scatter", x: [0, 1, 2], y: [0, 1, 2] }] }],
});
await add({
  type: "VegaLite",
  spec: { title: "$x^2$", width: 60, height: 40, data: { values: [{ x: 1 }] }, mark: "point" },
});
await service.stop();

writeFileSync(join(cwd, "documents.json"), JSON.stringify(documents));
const file = `test/cache/fixtures/format-${STORE_FORMAT}.tgz`;
await create({ file, cwd, gzip: true, portable: true, noMtime: true }, ["documents.json", "store"]);
rmSync(cwd, { recursive: true });
