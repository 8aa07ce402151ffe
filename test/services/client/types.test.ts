import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { inFolder } from "../../support/folders.js";

const PROGRAM = `
import { createClient, L, LTeX, texdoc, teximg, typeset, typstdoc } from "figtex/client";
const client = createClient();
const base = await client.compile(texdoc("a", { mode: "math" }));
const depth: number = (await client.label({ type: "typst", contents: "a" })).depth;
await client.render({ type: "Overlay", base, labels: [teximg(L\`x\`, { position: [1, depth] })] }, { format: "png" });
await client.compile({ type: "VegaLite", spec: {} });
await client.compile({ type: "Figure", blocks: [
  LTeX([1, [1, 2]], L\`x\`, { tellwidth: false }),
  { type: "GridLayout", at: [2, 1], blocks: [
    { type: "Axis", xlabel: "a", plots: [{ type: "lines", x: [0], y: [1] }, teximg("a", { position: [0, 1] })] },
  ] },
] });
// @ts-expect-error
await client.compile({ type: "Figure", blocks: [{ type: "Axis", plots: [{ type: "lines", linewidht: 2 }] }] });
// @ts-expect-error
LTeX([1, 1], "a", { tellwidth: "no" });
await typeset(document.body, { client });
await typeset("#chart", createClient("/tex"));
await client.render(texdoc\`a\`, "png");
LTeX(typstdoc("a", false), { at: [1, 1] });
// @ts-expect-error
texdoc("a", { mode: "maths" });
// @ts-expect-error
typstdoc("a", { engine: "pdflatex" });
// @ts-expect-error
teximg("a", { position: [1, 2], align: ["top", "left"] });
// @ts-expect-error
await client.compile({ type: "VegaLite" });
// @ts-expect-error
await client.render("a", { format: "gif" });
`;

test("a program without Node's types is checked against the schemas", () => {
  const compilerOptions = { strict: true, module: "NodeNext", lib: ["ES2023"], types: [], noEmit: true };
  const { stdout, status } = inFolder(
    { "main.mts": PROGRAM, "tsconfig.json": JSON.stringify({ compilerOptions }) },
    (cwd) => {
      mkdirSync(join(cwd, "node_modules"));
      symlinkSync(resolve("."), join(cwd, "node_modules/figtex"));
      return spawnSync(resolve("node_modules/.bin/tsc"), { cwd, encoding: "utf8" });
    },
  );
  expect([stdout, status]).toEqual(["", 0]);
});
