/** The programs that people run today, each from a cold start as they run it. */
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { temporaryDir } from "../support/folders.js";
import { httpClient } from "./harness.js";

export const run = promisify(execFile);

export async function inTemporaryDir<T>(use: (cwd: string) => Promise<T>) {
  const folder = temporaryDir();
  try {
    return await use(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

export interface PeerLabel {
  svg: Buffer;
  /** TeX's own width of the label, in pt. */
  width: number;
}

/** pdflatex, then pdftocairo. The page is the label's box, so no time goes on cropping. */
export function pdflatexPipeline(label: string, preamble = ""): Promise<PeerLabel> {
  const source = String.raw`\documentclass[12pt]{article}\usepackage[T1]{fontenc}\usepackage{lmodern,amsmath,amssymb,xcolor}
${preamble}\begin{document}\setbox0\hbox{${label}}\typeout{WIDTH \the\wd0}\hoffset-1in \voffset-1in
\pdfpagewidth\wd0 \pdfpageheight\dimexpr\ht0+\dp0\relax\shipout\box0 \end{document}`;
  return inTemporaryDir(async (cwd) => {
    await writeFile(join(cwd, "a.tex"), source);
    const { stdout } = await run("pdflatex", ["-interaction=nonstopmode", "-halt-on-error", "a.tex"], {
      cwd,
    });
    await run("pdftocairo", ["-svg", "a.pdf", "a.svg"], { cwd });
    return {
      svg: await readFile(join(cwd, "a.svg")),
      width: (Number(/WIDTH ([\d.]+)/.exec(stdout)![1]) * 72) / 72.27,
    };
  });
}

/** The programs that MakieTeX runs for a label, with its default document. */
export function makieTexPipeline(label: string) {
  const source = String.raw`\RequirePackage{luatex85}\documentclass[preview, tightpage, 12pt]{standalone}
\usepackage{amsmath, amssymb, xcolor}\pagestyle{empty}\begin{document}${label}\end{document}`;
  return inTemporaryDir(async (cwd) => {
    await writeFile(join(cwd, "a.tex"), source);
    await run("latexmk", ["-lualatex", "-interaction=nonstopmode", "a.tex"], { cwd });
    await run("pdfcrop", ["a.pdf", "b.pdf"], { cwd });
    await run("pdftocairo", ["-svg", "b.pdf", "b.svg"], { cwd });
    return readFile(join(cwd, "b.svg"));
  });
}

const TYPST_CHILD = `
const compiler = require("@myriaddreamin/typst-ts-node-compiler").NodeCompiler.create();
const wrapper = require("node:fs").readFileSync("templates/fragment.typ", "utf8");
process.on("message", (label) => {
  const document = compiler.compile({ mainFileContent: wrapper + label + "\\n#figtex-baseline" }).result;
  const size = /viewBox="[^"]*"/.exec(compiler.plainSvg(document))[0];
  const baseline = compiler.query(document, { selector: "<figtex-baseline>", field: "value" });
  process.send({ svg: compiler.svg(document), handle: JSON.stringify({ size, baseline }) });
});`;

const TYPST_SERVER = `
const { renameSync, writeFileSync } = require("node:fs");
const [, program, folder] = process.argv;
const stdio = ["ignore", "ignore", "inherit", "ipc"];
const child = require("node:child_process").spawn(process.execPath, ["-e", program], { stdio });
let files = 0;
function store(text) {
  writeFileSync(folder + "/next", text);
  renameSync(folder + "/next", folder + "/" + files++);
}
require("fastify")()
  .post("/", async ({ body }) => {
    const made = new Promise((resolve) => child.once("message", resolve).send(body.contents));
    store(body.contents);
    const { svg, handle } = await made;
    [svg, handle, svg].forEach(store);
    return svg;
  })
  .listen({ host: "127.0.0.1", port: 0 })
  .then(console.log);`;

/**
 * A Typst service with none of our code. Bare Fastify hands a label to a child, which has the compiler give its SVG,
 * size and baseline, and writes the store's four files. It checks nothing, finds no ink, and sends that SVG as it is.
 */
export async function bareTypstService() {
  const folder = temporaryDir();
  const server = spawn(process.execPath, ["-e", TYPST_SERVER, TYPST_CHILD, folder], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const { post, close } = httpClient(String((await once(server.stdout, "data"))[0]).trim());
  for (let index = 0; index < 50; index++)
    await post("/", { contents: `Warm ${index}: $sum_(i=1)^n sqrt(x_i) / pi$` });
  return {
    render: (contents) => post("/", { contents }),
    async stop() {
      close();
      server.kill();
      await rm(folder, { recursive: true });
    },
  };
}

const USETEX = `
import io, json, sys, time
import matplotlib
matplotlib.use("svg")
from matplotlib.figure import Figure
matplotlib.rcParams.update({"text.usetex": True, "text.latex.preamble": r"\\usepackage{amsmath,amssymb,xcolor}"})
def draw(label):
    figure = Figure()
    figure.text(0, 0, label)
    figure.savefig(io.BytesIO(), format="svg")
draw("warm")
labels = json.loads(sys.argv[1])
start = time.perf_counter()
for label in labels: draw(label)
print((time.perf_counter() - start) * 1000 / len(labels))
`;

/** matplotlib's ms for each new label with usetex, once it is loaded and has read its fonts. */
export function usetexMs(labels: string[]) {
  return inTemporaryDir(async (cwd) => {
    const env = { ...process.env, MPLCONFIGDIR: cwd };
    return Number(
      (await run("/usr/bin/python3", ["-c", USETEX, JSON.stringify(labels)], { cwd, env })).stdout,
    );
  });
}

/** MathJax's ms for each label to SVG, in this process, warm, and on one reused document: its fastest way. */
export async function mathJaxMs(labels: string[]) {
  const load = async (path) => import(`mathjax-full/js/${path}.js`);
  const [{ mathjax }, { TeX }, { SVG }, { liteAdaptor }, { RegisterHTMLHandler }] = await Promise.all(
    ["mathjax", "input/tex", "output/svg", "adaptors/liteAdaptor", "handlers/html"].map(load),
  );
  await load("input/tex/AllPackages");
  const adaptor = liteAdaptor();
  RegisterHTMLHandler(adaptor);
  const document = mathjax.document("", {
    InputJax: new TeX({ packages: ["base", "ams", "textmacros", "color"] }),
    OutputJax: new SVG(),
  });
  const convert = (label) => adaptor.innerHTML(document.convert(`\\text{${label}}`, { display: false }));
  labels.slice(0, 100).forEach(convert);
  const start = performance.now();
  labels.forEach(convert);
  return (performance.now() - start) / labels.length;
}
