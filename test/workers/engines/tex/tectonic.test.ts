import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { temporaryDir } from "../../../support/folders.js";
import { extent, isRed, pdfText, renderPixels } from "../../../support/pixels.js";
import { openService, useService } from "../../../support/service.js";
import { TECTONIC_BUNDLE, tectonicMissing, tectonicVariables } from "../../../support/tectonic.js";
import { missing, texBoxes } from "../../../support/tools.js";

const tex = (contents, more = {}) => ({ type: "tex", engine: "tectonic", contents, ...more });
const complete = (body) =>
  tex(`\\documentclass{article}\\pagestyle{empty}\n\\begin{document}\n${body}\n\\end{document}`);
const cacheOf = ({ config }) => join(config.worker.cacheDir, "tectonic");
const listing = (dir) =>
  readdirSync(dir, { recursive: true }).map((name) => [name, statSync(join(dir, name as string)).mtimeMs]);

describe.skipIf(tectonicMissing || missing("pdflatex", "pdftoppm"))("tectonic with a local bundle", () => {
  const service = useService(tectonicVariables);

  test("a formula has pdflatex's box, and the engine gives its version", async () => {
    const formula = String.raw`$\frac{a+b}{c}$`;
    const [box] = texBoxes([formula]);
    const handle = await service.compile(tex(formula));
    expect(handle).toMatchObject({
      engine: "tectonic",
      width: expect.closeTo(box.width, 1),
      depth: expect.closeTo(box.depth, 0),
    });
    const { engines }: any = await (await service.request("/v1/engines")).json();
    expect(engines.find(({ name }) => name === "tectonic").version).toMatch(/^0\.\d+\.\d+$/);
  }, 300_000);

  test("a complete document gets its second pass, its files and its pictures", async () => {
    const body = String.raw`See \ref{s}.\section{One}\label{s}\input{title}\textcolor{red}{\rule{1in}{9pt}}`;
    const document = {
      ...complete(body),
      preamble: "\\usepackage{xcolor}",
      files: { "title.tex": { contents: "Later" } },
    };
    expect(pdfText(await service.render(document, "pdf"))).toMatch(/See 1\.[^]*Later/);
    const { left, right } = extent(await renderPixels(service, document, "svg", 2), 2, isRed)!;
    expect(Math.abs(right - left - 72)).toBeLessThanOrEqual(1);
  });

  test("other scripts come from installed fonts, and a character that none has is named", async () => {
    expect(pdfText(await service.render(tex("Сила 电流 é"), "pdf"))).toMatch(/Сила\s*电流\s*é/);
    expect(await service.problem(tex("a \u{10FFF0}"))).toMatchObject({
      code: "missing_glyph",
      detail: expect.stringContaining("U+10FFF0"),
    });
  });

  test.each([
    ["a fragment", tex("one\n$\\alpah$"), 2],
    ["a complete document", complete("$\\alpah$"), 3],
  ])("an error in %s has its line and a hint", async (_, document, line) => {
    expect((await service.problem(document)).first).toMatchObject({
      message: "Undefined control sequence \\alpah",
      line,
      hint: "Did you mean \\alpha?",
    });
  });

  test("a job reads no file outside its folder, and leaves the shared cache as it was", async () => {
    const outside = temporaryDir();
    writeFileSync(join(outside, "private.tex"), "Private");
    const problem = await service.problem(tex(`\\input{${outside}/private.tex}`));
    rmSync(outside, { recursive: true });
    expect(problem.status).toBe(422);

    const before = listing(cacheOf(service.running()));
    const format = before.map(([name]) => name as string).find((name) => name.endsWith(".fmt"));
    const writes = String.raw`\immediate\openout5=.tectonic/${format} \immediate\write5{x}\immediate\closeout5 a`;
    await service.post("/v1/documents", tex(writes));
    expect(listing(cacheOf(service.running()))).toEqual(before);
  });
});

/** Serves the local bundle as tectonic's web bundles are served: an index, and ranges of one archive. */
async function serveBundle() {
  const byOffset = new Map<number, string>();
  let [offset, index] = [512, ""];
  for (const name of readdirSync(TECTONIC_BUNDLE)) {
    const { size } = statSync(join(TECTONIC_BUNDLE, name));
    index += `${name} ${offset} ${size}\n`;
    byOffset.set(offset, name);
    offset += size + 512;
  }
  const asked: string[] = [];
  const server = createServer(({ url, headers }, response) => {
    const name = byOffset.get(Number(/\d+/.exec(headers.range ?? "")?.[0]));
    asked.push(name ?? url!);
    if (name) response.writeHead(206).end(readFileSync(join(TECTONIC_BUNDLE, name)));
    else response.end(url!.endsWith(".index.gz") ? gzipSync(index) : "");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { server, asked, url: `http://127.0.0.1:${(server.address() as any).port}/bundle.tar` };
}

describe.skipIf(tectonicMissing || missing("bwrap"))("tectonic with a web bundle", () => {
  let bundle, variables;
  beforeAll(async () => {
    tectonicVariables();
    bundle = await serveBundle();
    variables = { FIGTEX_TECTONIC_BUNDLE: bundle.url, FIGTEX_DATA_DIR: temporaryDir() };
    vi.stubEnv("TECTONIC_CACHE_DIR", join(variables.FIGTEX_DATA_DIR, "none"));
  });
  afterAll(() => {
    bundle.server.close();
    rmSync(variables.FIGTEX_DATA_DIR, { recursive: true, force: true });
  });

  async function withService(more, use) {
    const service = await openService({ ...variables, ...more });
    await use(service).finally(() => service.stop());
  }

  test("downloads only where that is allowed, and keeps what it got", async () => {
    await withService({}, async (service) => {
      expect((await service.problem(tex("a"))).first.hint).toMatch(/no bundle.*FIGTEX_DOWNLOADS=tectonic/);
    });
    expect(bundle.asked).toEqual([]);

    await withService({ FIGTEX_DOWNLOADS: "tectonic" }, async (service) => {
      await service.compile(tex("$\\cancel{x}$"));
      const data = join(cacheOf(service), "bundles/data");
      const kept = () => readdirSync(data).some((hash) => existsSync(join(data, hash, "cancel.sty")));
      await vi.waitUntil(kept, { timeout: 60_000 });
    });

    bundle.asked.length = 0;
    await withService({}, async (service) => {
      expect((await service.compile(tex("$\\cancel{xx}$"))).engine).toBe("tectonic");
      expect((await service.problem(tex("\\ce{H2O}"))).detail).toContain("mhchem.sty");
    });
    expect(bundle.asked).toEqual([]);
  }, 300_000);
});
