/** One new label at a time on an idle service, beside the pipelines that people run. */
import assert from "node:assert/strict";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { checkPng, checkSvg } from "../checks.js";
import type { Answer, Bench, Row, Server } from "../harness.js";
import { faster, figure, median, ms, timed } from "../harness.js";
import { bareTypstService, inTemporaryDir, makieTexPipeline, pdflatexPipeline, run } from "../peers.js";

const SAMPLES = 25;
const SLOW_SAMPLES = 7;

const picture = (index) =>
  String.raw`A \emph{convex} $f_{${index}}$ \tikz{\draw[line width=1pt, >->] (0, -2pt) arc (-180:0:${8 + index / 10}pt);}`;

/** Each label by the service and by pdflatex in turn, with the machine idle before either. */
async function besidePdflatex(server: Server, labels: string[], preamble = "") {
  const [ours, theirs, sizes]: number[][] = [[], [], []];
  for (const label of labels) {
    let [answer, peer]: any[] = [];
    await server.idle();
    ours.push(await timed(async () => (answer = await server.post("/v1/render.svg", label))));
    await server.idle();
    theirs.push(await timed(async () => (peer = await pdflatexPipeline(label, preamble))));
    checkSvg(answer, peer.width);
    sizes.push(answer.body.length / peer.svg.length);
  }
  return { ours: median(ours), theirs: median(theirs), sizes };
}

async function typstTimes(server: Server) {
  const bare = await bareTypstService();
  const [ours, floor]: number[][] = [[], []];
  try {
    for (let index = 0; index < SAMPLES; index++) {
      const contents = `Rate ${index}: $sum_(i=1)^n sqrt(x_i) / (${index + 2} pi)$`;
      let answer!: Answer;
      await server.idle();
      ours.push(
        await timed(async () => (answer = await server.post("/v1/render.svg", { type: "typst", contents }))),
      );
      checkSvg(answer);
      await server.idle();
      floor.push(await timed(async () => (answer = await bare.render(contents))));
      assert.ok(answer.body.includes("<use"));
    }
  } finally {
    await bare.stop();
  }
  return { ours: median(ours), floor: median(floor) };
}

async function newDensity(server: Server, labels: string[]): Promise<Row> {
  const [ours, theirs]: number[][] = [[], []];
  await inTemporaryDir(async (cwd) => {
    for (const [index, label] of labels.entries()) {
      const { links, width } = JSON.parse((await server.post("/v1/documents", label)).body.toString());
      await writeFile(join(cwd, "a.pdf"), (await server.get(links.pdf)).body);
      const density = 3 + index / 8;
      let answer!: Answer;
      await server.idle();
      ours.push(await timed(async () => (answer = await server.get(`${links.png}?density=${density}`))));
      checkPng(answer, Math.ceil(width * density - 1e-7));
      theirs.push(
        await timed(() =>
          run("pdftocairo", ["-png", "-transp", "-r", String(72 * density), "a.pdf", "a"], { cwd }),
        ),
      );
    }
  });
  return faster("a cached label at a new density", median(ours), "`pdftocairo -png`", median(theirs), 4);
}

export default async function (bench: Bench): Promise<Row[]> {
  const server = await bench.serve();
  const labels = bench.labels(SAMPLES);
  const plain = await besidePdflatex(server, labels);
  const makie: number[] = [];
  await makieTexPipeline("warm");
  for (const label of labels.slice(0, SLOW_SAMPLES)) makie.push(await timed(() => makieTexPipeline(label)));
  for (const index of [-1, -2, -3, -4]) checkSvg(await server.post("/v1/render.svg", picture(index)));
  const pictures = Array.from({ length: 15 }, (_, index) => picture(index));
  const tikz = await besidePdflatex(server, pictures, "\\usepackage{tikz}");
  const typst = await typstTimes(server);
  const largest = Math.max(...plain.sizes, ...tikz.sizes);
  const peer = "`pdflatex` + `pdftocairo -svg`";
  return [
    faster("one new LaTeX label to SVG", plain.ours, peer, plain.theirs, 10),
    faster("the same", plain.ours, "`latexmk -lualatex`, `pdfcrop`, Poppler", median(makie), 40),
    faster("a new label with inline TikZ, its preamble warm", tikz.ours, peer, tikz.theirs, 8),
    faster("one new Typst label to SVG", typst.ours, peer, plain.theirs, 40),
    {
      work: "its floor: Fastify, the compiler and the writes alone",
      ours: ms(typst.floor),
      peer,
      theirs: ms(plain.theirs),
      result: `${figure(plain.theirs / typst.floor)} times as fast`,
    },
    await newDensity(server, labels),
    {
      work: "the size of a label's SVG",
      ours: `${figure(100 * median(plain.sizes))}%`,
      peer: "`pdftocairo -svg`",
      theirs: "100%",
      result: `at most ${figure(100 * largest)}%`,
      target: "no larger",
      met: largest <= 1,
    },
  ];
}
