import { existsSync, readdirSync, readFileSync, renameSync, rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { checkRedis } from "../../../services/cli/commands/doctor.js";
import { MAIN, start, writeTree } from "../../support/cli.js";
import { FEW_ENGINES } from "../../support/engines.js";
import { temporaryDir } from "../../support/folders.js";
import { decode, extent, isRed, pdfText, pixelsOf } from "../../support/pixels.js";
import { startRedis } from "../../support/redis.js";
import { useService } from "../../support/service.js";
import { missing, texBoxes } from "../../support/tools.js";

const service = useService({ ...FEW_ENGINES, FIGTEX_API_KEYS: "secret" });
const root = temporaryDir();
afterAll(() => rmSync(root, { recursive: true, force: true }));

let made = 0;
/** A folder with these files, and the command run in it. Most tests use the service, whose engines are warm. */
function project(files = {}, { local = false } = {}) {
  const cwd = writeTree(join(root, String(made++)), { ".keep": "", ...files });
  const env = {
    ...FEW_ENGINES,
    FIGTEX_DATA_DIR: join(cwd, ".data"),
    ...(!local && { FIGTEX_SERVER: service.url(), FIGTEX_API_KEY: "secret" }),
  };
  const launch = (args, options = {}) => start([process.execPath, MAIN, ...args], { cwd, env, ...options });
  const run = (args, options = {}) => launch(args, options).ended;
  const ok = async (args, options = {}) => {
    const result = await run(args, options);
    expect(result.status, result.stderr + result.stdout.slice(0, 1000)).toBe(0);
    return result;
  };
  /** With a terminal, from Python's pty module. */
  const onTerminal = (args) =>
    start(["python3", "-c", "import pty, sys; pty.spawn(sys.argv[1:])", process.execPath, MAIN, ...args], {
      cwd,
      env: { ...env, NO_COLOR: "1" },
    });
  return { cwd, launch, run, ok, onTerminal, read: (name) => readFileSync(join(cwd, name)) };
}

const jsonLines = (text) =>
  text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
const square = (inner = "") =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="200" height="100">${inner}</svg>`;
const soon = (check) => vi.waitFor(check, { timeout: 60_000 });

describe.skipIf(missing("pdflatex", "pdftotext"))("render", () => {
  test("a label goes to each output in the format of its name, the same here as on a service", async () => {
    const here = project({}, { local: true });
    const { stdout } = await here.ok([
      "render",
      "$a+b$",
      "-o",
      "a.svg",
      "-o",
      "new/a.png",
      "--dpi",
      "216",
      "--json",
    ]);
    const [svg, png] = jsonLines(stdout);
    expect(svg.width).toBeCloseTo(texBoxes(["$a+b$"])[0].width, 1);
    expect(png).toMatchObject({ output: "new/a.png", format: "png", hash: svg.hash });
    expect((await decode(here.read("new/a.png"))).width).toBe(Math.ceil(svg.width * 3));
    expect((await project().ok(["render", "$a+b$"])).stdout).toBe(String(here.read("a.svg")));
  });

  test("--preamble may name a file, and a hash warns of the flags that it cannot take", async () => {
    const { ok, cwd } = project({ "macros.tex": String.raw`\newcommand\word{shared}` });
    await ok(["render", "\\word", "--preamble", "macros.tex", "-o", "a.pdf", "--json"]).then(({ stdout }) =>
      writeTree(cwd, { "made.json": JSON.stringify({ hash: JSON.parse(stdout).hash }) }),
    );
    const { bytes, stderr } = await ok(["render", "made.json", "--fontsize", "30", "-f", "pdf"]);
    expect(pdfText(bytes)).toBe("shared");
    expect(stderr).toMatch(/^made.json:1: warning: .*--fontsize had no effect/);
  });

  test("standard input is read in any encoding", async () => {
    const input = Buffer.from("\ufeff#strong[Größe]\r\n", "utf16le");
    expect(pdfText((await project().ok(["render", "-f", "pdf"], { input })).bytes)).toContain("Größe");
  });

  test("a TeX file brings what it uses, from beside it and from above", async () => {
    const { ok, read, cwd } = project({
      "paper/figs/fig.tex": String.raw`\documentclass{article}\usepackage{graphicx,mine}\graphicspath{{../art/}}
        \input{../macros}\begin{document}\one\ \two\ \input{figs/part} \includegraphics{inset}\end{document}`,
      "paper/figs/mine.sty": String.raw`\newcommand\one{styled}`,
      "paper/macros.tex": String.raw`\newcommand\two{above}`,
      "paper/figs/part.tex": Buffer.from(String.raw`café \input{rows.dat}`, "latin1"),
      "paper/figs/rows.dat": "rows",
      "paper/figs/unused.tex": "private",
    });
    await ok(["render", "inset", "-o", "paper/art/inset.pdf"]);
    const [{ hash, warnings }] = jsonLines(
      (await ok(["render", "paper/figs/fig.tex", "-o", "fig.pdf", "--json"])).stdout,
    );
    expect(pdfText(read("fig.pdf")).normalize("NFC")).toMatch(/styled above caf.* rows\s+inset/);
    expect(warnings).toMatchObject([
      { file: "paper/figs/part.tex", message: expect.stringContaining("UTF-8") },
    ]);
    const source = await service.request(`/v1/documents/${hash}/source`, {
      headers: { "x-api-key": "secret" },
    });
    expect(await source.text()).not.toMatch(new RegExp(`private|${cwd}`));
  });

  test("a Typst file brings its imports and data, but nothing from outside the root", async () => {
    const { run, ok, cwd } = project({
      "fig/main.typ": '#import "../lib/a.typ": word\n#word #csv("d.csv").at(0).at(1)',
      "fig/d.csv": "1,cell",
      "lib/a.typ": '#let word = read("b.txt") + read("/lib/b.txt")',
      "lib/b.txt": "ho",
    });
    const inside = { cwd: join(cwd, "fig") };
    const refused = await run(["render", "main.typ"], inside);
    expect(refused.stderr).toMatch(/a\.typ is left out.*\n {2}hint: Pass --root.*\nmain\.typ:1: /);
    expect(pdfText((await ok(["render", "main.typ", "-f", "pdf", "--root", ".."], inside)).bytes)).toContain(
      "hoho cell",
    );
  });

  test("a chart brings its data, from beside it and from above", async () => {
    const bars = (url) => ({ data: { url }, mark: "bar", encoding: { y: { field: "name" } } });
    const { ok } = project({
      "figs/chart.json": {
        $schema: "https://vega.github.io/schema/vega-lite/v6.json",
        vconcat: [bars("./near.csv"), bars("../data/far.csv")],
      },
      "figs/near.csv": "name\nbeside",
      "data/far.csv": "name\nabove",
    });
    expect(pdfText((await ok(["render", "figs/chart.json", "-f", "pdf"])).bytes)).toMatch(/beside[^]*above/);
  });

  test('{"file"} stands for a base, a label, a replacement and one of `files`', async () => {
    const reader = { type: "typst", contents: '#read("a.txt")', files: { "a.txt": { file: "word.txt" } } };
    const { ok } = project({
      "art/overlay.json": {
        type: "Overlay",
        base: { file: "base.svg" },
        replace_text: { old: { file: "parts/new.typ" } },
        labels: [{ tex: { file: "parts/reader.json" }, position: [50, 80] }],
      },
      "art/base.svg": square('<text x="9" y="20">old</text>'),
      "art/parts/new.typ": "replaced",
      "art/parts/reader.json": reader,
      "art/parts/word.txt": "read",
    });
    const { bytes } = await ok(["render", "art/overlay.json", "-f", "pdf"]);
    expect(pdfText(bytes).split(/\s+/)).toEqual(["replaced", "read"]);
  });

  test("errors name the file and line, then give the hint", async () => {
    const { run, cwd } = project({
      "a.tex": "one\n\\input{sub/b}",
      "sub/b.tex": "two\n\n\\nope",
      "c.json": { type: "Overlay", base: "x", labels: [{ tex: "a", position: [0, 0], colour: "red" }] },
      "d.json": '{\n"type": "tex",\n"contents": "\\alpha"}',
    });
    expect(await run(["render", "a.tex", "-o", "a.svg"])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^sub\/b\.tex:3: Undefined control sequence \\nope\n {2}hint: .+\n$/),
    });
    expect(existsSync(join(cwd, "a.svg"))).toBe(false);
    const { error } = JSON.parse((await run(["render", "c.json", "--json"])).stdout);
    expect(error).toMatchObject({ code: "unknown_field", diagnostics: [{ file: "c.json", line: 11 }] });
    expect((await run(["render", "d.json"])).stderr).toMatch(/^d\.json:3: .*\n {2}hint: In JSON, double/);
  });

  test.each([
    [["render", "typo.tex"], 1, "typo.tex: Cannot read it"],
    [["render", "a.svg", "-o", "./a.svg"], 2, "would be overwritten"],
    [["render", "x", "-o", "x.gif"], 2, "tells no format"],
    [["render", "x", "--densty", "3"], 2, "Did you mean --density?"],
    [["render", "x", "--api-key", "wrong"], 1, "figtex: The API key"],
    [["render", "--typst", "x", "--engine", "xelatex"], 1, "--engine does not apply to the type Typst"],
    [["render", "loop.json"], 1, 'loop.json:3: "base" names loop.json, which would hold itself'],
    [["annotate", "a.svg", "--label", "x"], 2, "X,Y:TEXT"],
    [["annotate", "a.svg", "--label", "1,1:x", "--align", "left"], 2, "--align takes X,Y"],
  ])("%j is refused", async (args, status, message) => {
    const result = await project({
      "a.svg": square(),
      "loop.json": { type: "Overlay", base: "loop.json" },
    }).run(args);
    expect(result).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(message) });
  });

  test("--watch follows the files that are used, through errors and saves by renaming", async () => {
    const { launch, read, cwd } = project({ "a.tex": "\\input{b}" });
    const { child, seen } = launch(["render", "a.tex", "-o", "a.pdf", "--watch"]);
    onTestFinished(() => void child.kill());
    await soon(() => expect(seen.stderr).toContain("a.tex:1:"));
    for (const word of ["first", "second"]) {
      renameSync(join(writeTree(cwd, { saved: word }), "saved"), join(cwd, "b.tex"));
      await soon(() => expect(pdfText(read("a.pdf"))).toContain(word));
    }
  });
});

describe.skipIf(missing("pdflatex", "pdftotext"))("annotate", () => {
  const rule = String.raw`\rule{12bp}{6bp}`;

  test("labels from a flag, from a file and from an Overlay that names its base land in one place", async () => {
    const label = { tex: rule, position: [40, 80], align: ["left", "bottom"] };
    const { ok } = project({
      "art/a.svg": square(),
      "labels.json": [label],
      "art/overlay.json": { type: "Overlay", base: "a.svg", labels: [label] },
    });
    for (const args of [
      ["art/a.svg", "-l", `40,80:${rule}`, "--align", "left,bottom"],
      ["art/a.svg", "labels.json"],
      ["art/overlay.json"],
    ]) {
      const { bytes } = await ok(["annotate", ...args, "-f", "svg", "--color", "red"]);
      const { left, bottom } = extent(await pixelsOf(bytes, "svg", 4), 4, isRed)!;
      expect([left, bottom]).toEqual([expect.closeTo(30, 0), expect.closeTo(60, 0)]);
    }
  });

  test("--replace-text typesets an SVG's math", async () => {
    const { ok } = project({ "a.svg": square(String.raw`<text x="9" y="50">$\alpha$</text>`) });
    expect(pdfText((await ok(["annotate", "--replace-text", "a.svg", "-f", "pdf"])).bytes).trim()).toBe("α");
  });
});

describe.skipIf(missing("pdflatex", "pdftotext"))("batch", () => {
  test.each([true, false])("a folder is taken up where it was left (local: %s)", async (local) => {
    const files = {
      "in/a.tex": "\\input{part}",
      "in/part.tex": "one",
      "in/a.typ": "two",
      "in/sub/bad.typ": "\n#nope",
      "in/notes.txt": "",
    };
    const { run, ok, read, cwd } = project(files, { local });
    const args = ["batch", "in", "-o", "in/out", "-f", "pdf"];
    const first = await run(args);
    expect(first.status).toBe(1);
    expect(first.stderr).toMatch(
      /^in\/sub\/bad\.typ:2: [^]*in\/part\.tex\n2 rendered, 0 unchanged, 1 failed\n$/,
    );
    expect(pdfText(read("in/out/a.typ.pdf"))).toContain("two");
    writeTree(cwd, { "in/sub/bad.typ": "mended", "in/part.tex": "three" });
    expect((await ok(args)).stderr).toContain("2 rendered, 1 unchanged, 0 failed");
    expect(pdfText(read("in/out/a.tex.pdf"))).toContain("three");
    expect(pdfText(read("in/out/sub/bad.pdf"))).toContain("mended");
  });

  test("each type takes the flags that it has; --all renders parts too, and --force all again", async () => {
    const { ok, read } = project({
      "in/a.typ": '#read("data/" + sys.inputs.name) #include "part.typ"',
      "in/b.json": { file: "sub/b.typ" },
      "in/sub/b.typ": "named",
      "in/part.typ": "part",
      "in/c.svg": square(),
      "data/word": "added",
    });
    const flags = ["--file", "data", "--set", 'inputs={"name":"word"}', "--engine", "xelatex"];
    const batch = async (...more) =>
      (await ok(["batch", "in", "-o", "out", "-f", "pdf", ...flags, ...more])).stderr;
    expect(await batch()).toMatch(/too: in\/part\.typ, in\/sub\/b\.typ\n3 rendered, 0 unchanged/);
    expect([pdfText(read("out/a.pdf")), pdfText(read("out/b.pdf"))]).toEqual(["added part", "named"]);
    expect(await batch("--all", "--force")).toBe("5 rendered, 0 unchanged, 0 failed\n");
    expect(pdfText(read("out/part.pdf"))).toBe("part");
  });

  test("each line of NDJSON stands or falls alone, and no name leaves the folder", async () => {
    const lines = [
      '"one"',
      "",
      '{"name":"x/two","document":"two"}',
      "{oops",
      '{"name":"../out","document":"a"}',
      '{"name":"x/two","type":"tex","contents":"b"}',
    ];
    const { run, cwd } = project({ "a.ndjson": `\ufeff${lines.join("\r\n")}` });
    const { status, stdout } = await run(["batch", "a.ndjson", "-o", "out", "--json"]);
    const results = jsonLines(stdout);
    expect(status).toBe(1);
    expect(results.pop().summary).toMatchObject({ total: 5, rendered: 2, failed: 3 });
    expect(results.flatMap(({ error }) => error?.diagnostics[0].line ?? [])).toEqual([4, 5, 6]);
    expect(readdirSync(join(cwd, "out"), { recursive: true }).sort()).toEqual([
      ".figtex-batch",
      "000001.svg",
      "x",
      "x/two.svg",
    ]);
  });

  test("a run that is killed loses nothing that it wrote", async () => {
    // A part has 256 documents. The kill comes with its results, before the service can answer the next.
    const lines = Array.from({ length: 260 }, (_, index) => `"$k_{${index % 7}}$"`).join("\n");
    const { launch, ok, cwd } = project({ "a.ndjson": lines });
    const args = ["batch", "a.ndjson", "-o", "out", "--json"];
    const { child, ended } = launch(args);
    child.stdout.once("data", () => child.kill("SIGKILL"));
    await ended;
    const { summary } = jsonLines((await ok(args)).stdout).pop();
    expect(summary).toMatchObject({ unchanged: 256, rendered: 4 });
    expect(readdirSync(join(cwd, "out")).filter((name) => name.endsWith(".svg"))).toHaveLength(260);
  });

  test.skipIf(missing("python3"))("a terminal gets a progress bar", async () => {
    const { stdout } = await project({ "a.ndjson": '"a"\n"b"' }).onTerminal([
      "batch",
      "a.ndjson",
      "-o",
      "out",
    ]).ended;
    expect(stdout).toMatch(/░+ 0\/2[^]*█+ 2\/2[^]*2 rendered/);
  });
});

describe.skipIf(missing("pdflatex"))("doctor", () => {
  test("tells what works, with a fix for each thing that does not", async () => {
    const { ok, checks } = JSON.parse((await project().ok(["doctor", "--json"])).stdout);
    expect(ok).toBe(true);
    expect(checks).toContainEqual(expect.objectContaining({ name: "pdflatex", ok: true }));
    expect(checks).toContainEqual(expect.objectContaining({ name: "xelatex", ok: false }));
    expect(checks.filter((check) => !check.ok && !check.hint)).toEqual([]);
  });

  test.skipIf(missing("redis-server"))("tells whether the service could use its Redis", async () => {
    const redis = await startRedis(["--requirepass", "right"]);
    onTestFinished(redis.stop);
    const check = (password) => checkRedis(redis.url.replace("//", `//:${password}@`));
    expect(await check("right")).toMatchObject({ ok: true });
    expect(await check("wrong")).toMatchObject({ ok: false, hint: expect.stringContaining("password") });
    await redis.kill();
    expect(await check("right")).toMatchObject({
      ok: false,
      essential: true,
      detail: `Redis at 127.0.0.1:${redis.port} cannot be reached.`,
      hint: expect.stringContaining("Start Redis"),
    });
  });
});

describe("cache", () => {
  /** Pruning spares what was used just now. */
  function age(dataDir) {
    for (const name of readdirSync(join(dataDir, "store"), { recursive: true, encoding: "utf8" }))
      utimesSync(join(dataDir, "store", name), 1e9, 1e9);
  }

  test("counts the store, prunes pictures, and removes old documents only when told to", async () => {
    const { ok, cwd } = project({}, { local: true });
    const cache = async (...args) => JSON.parse((await ok(["cache", ...args, "--json"])).stdout);
    await ok(["render", "--typst", "x"]);
    age(join(cwd, ".data"));
    expect(await cache()).toMatchObject({ documents: { count: 1 }, renditions: { count: 1 } });
    expect(await cache("prune")).toMatchObject({ documents: { count: 1 }, renditions: { count: 0 } });
    expect((await cache("prune", "--older-than", "30d")).documents).toEqual({ count: 0, bytes: 0 });
  });

  test("prunes a service's pictures", async () => {
    const { ok } = project();
    await ok(["render", "--typst", "y"]);
    await soon(async () => {
      age(service.running().config.dataDir);
      expect(JSON.parse((await ok(["cache", "prune", "--json"])).stdout).renditions.count).toBe(0);
    });
  });
});

test("sign gives an address that needs no key", async () => {
  const url = `${service.url()}/v1/render.svg?typst=$x^2$`;
  expect((await fetch(url)).status).toBe(401);
  expect((await fetch((await project().ok(["sign", url, "--expires", "1h"])).stdout.trim())).status).toBe(
    200,
  );
});

describe("serve", () => {
  test("logs JSON to a pipe, and stops on SIGTERM", async () => {
    const { child, seen, ended } = project({}, { local: true }).launch(["serve", "--port", "0"]);
    onTestFinished(() => void child.kill());
    await soon(() => expect(jsonLines(seen.stdout)[0].msg).toMatch(/^figtex is listening on http/));
    child.kill();
    expect((await ended).status).toBe(0);
  });

  test.skipIf(missing("python3"))("prints plain lines on a terminal", async () => {
    const { child, seen } = project({}, { local: true }).onTerminal(["serve", "--port", "0"]);
    // The terminal goes with Python, which hangs the service up.
    onTestFinished(() => void child.kill());
    await soon(() =>
      expect(seen.stdout).toMatch(/^[\d:]{8} figtex is listening on (\S+)\r\n.*playground +\1/),
    );
  });
});
