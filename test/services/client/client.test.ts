/** The bundle that users import, against a real service. */
import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  createClient,
  FigtexError,
  hashOf,
  L,
  LTeX,
  texdoc,
  teximg,
  typstdoc,
} from "../../../dist/browser/client.js";
import { decode, pdfText } from "../../support/pixels.js";
import { useService } from "../../support/service.js";
import { missing, texBoxes } from "../../support/tools.js";

const service = useService();

/** A client, and the requests that it has made. */
function watched(options = {}) {
  const calls: string[] = [];
  const bodies: any[] = [];
  const client = createClient({
    url: service.url(),
    fetch(url, init) {
      calls.push(`${init.method} ${new URL(url).pathname}`);
      bodies.push(typeof init.body === "string" && JSON.parse(init.body));
      return fetch(url, init);
    },
    ...options,
  });
  return { client, calls, bodies };
}

const SQUARE = '<svg xmlns="http://www.w3.org/2000/svg" width="640" height="480"/>';

test("is one small module that imports nothing until it hashes", () => {
  const code = readFileSync("dist/browser/client.js", "utf8");
  expect(code.match(/\b(import|require)\b[^;]{0,17}/g)).toEqual(['import("./identify.js")']);
  expect(code.length).toBeLessThan(30_000);
});

describe("builders", () => {
  test.each([
    [L`\alpha_\nu`, "$\\alpha_\\nu$"],
    [L`\underline{x}^${2}`, "$\\underline{x}^2$"],
    [L`Time $t$`, "Time $t$"],
    [L`Time \(t\)`, "Time \\(t\\)"],
    [L`\$5 + x`, "$\\$5 + x$"],
    [L`\begin{pmatrix}1\\2\end{pmatrix}`, "$\\begin{pmatrix}1\\\\2\\end{pmatrix}$"],
    [L`\begin{align}a&=b\end{align}`, "\\begin{align}a&=b\\end{align}"],
    [L("x"), "$x$"],
    [L``, ""],
  ])("L gives %s", (label, expected) => expect(label).toBe(expected));

  test.each([
    [texdoc`\frac{1}{${2}}`, { type: "TEXDocument", contents: "\\frac{1}{2}" }],
    [typstdoc("a", false), { type: "TypstDocument", contents: "a", add_defaults: false }],
    [teximg("a", [1, 2]), { type: "teximg", tex: "a", position: [1, 2] }],
    [LTeX("a", { at: [2, 1] }), { type: "LTeX", tex: "a", at: [2, 1] }],
  ])("a short form gives %j", (built, expected) => expect(built).toEqual(expected));

  test("an address, a format, a handle and one label may each stand alone", async () => {
    const client = createClient(service.url());
    const handle = await client.compile({ type: "svg", contents: SQUARE });
    expect((await client.render(handle, "png")).mediaType).toBe("image/png");
    expect(client.url(handle, "pdf")).toBe(service.url() + handle.links.pdf);
    expect(await client.lookup([handle])).toEqual([handle]);
    expect(await (await client.batch("word", { wait: 30 })).results()).toHaveLength(1);
  });

  test("bytes stand where a file belongs, and are numbers elsewhere", async () => {
    const [bytes, svg] = [Buffer.from(SQUARE), { type: "svg", contents: SQUARE }];
    const withFile = (file) => typstdoc("a", { files: { contents: file } });
    const plot = (y) => ({ type: "Figure", blocks: [{ type: "Axis", plots: [{ type: "lines", y }] }] });
    for (const [given, written] of [
      [{ type: "svg", contents: bytes }, svg],
      [
        { type: "Overlay", base: Uint8Array.from(bytes).buffer },
        { type: "Overlay", base: svg },
      ],
      [withFile(bytes), withFile({ contents: btoa(SQUARE), encoding: "base64" })],
      [plot(Buffer.of(1, 2)), plot([1, 2])],
      [plot(BigInt64Array.of(1n, 2n)), plot([1, 2])],
    ])
      expect(await hashOf(given)).toBe(await hashOf(written));
  });

  test("teximg is a label of an Overlay", async () => {
    const labels = [teximg(typstdoc("$x$"), { position: [320, 240] })];
    const { placements } = await watched().client.compile({
      type: "Overlay",
      base: { type: "svg", contents: SQUARE },
      labels,
    });
    const [{ x, y, width, height }] = placements;
    expect([x + width / 2, y + height / 2]).toEqual([expect.closeTo(240, 1), expect.closeTo(180, 1)]);
  });

  test("LTeX and teximg are parts of a Figure", async () => {
    const plots = [teximg("inside", { position: [1, 1] })];
    const blocks = [LTeX([1, 1], "above", { tellwidth: false }), { type: "Axis", at: [2, 1], plots }];
    const { bytes } = await watched().client.render(
      { type: "Figure", language: "typst", blocks },
      { format: "pdf" },
    );
    expect(pdfText(bytes)).toMatch(/above[^]*inside/);
  });
});

describe.skipIf(missing("pdflatex", "pdftotext"))("labels", () => {
  test("those of one tick travel as one batch, each once, and are remembered", async () => {
    const { client, calls, bodies } = watched();
    const late = Promise.resolve().then(() => client.label("$g_j$"));
    const [a, b, again, c] = await Promise.all([
      client.label("$a$"),
      client.label("$bb$"),
      client.label("$a$"),
      late,
    ]);
    expect(await client.label("$bb$")).toBe(b);
    expect(again).toBe(a);
    expect(calls).toEqual(["POST /v1/batches"]);
    expect(bodies[0].documents).toEqual(["$a$", "$bb$", "$g_j$"]);
    const boxes = texBoxes(["$a$", "$bb$", "$g_j$"]);
    [a, b, c].forEach((label, index) => {
      expect(label.width).toBeCloseTo(boxes[index].width, 0);
      expect(label.svg).toMatch(/^<svg/);
    });
  });

  test("one that is bad fails alone, with its line and hint, and is not remembered", async () => {
    const { client, calls } = watched();
    const bad = texdoc("one\n$\\alpah$");
    const [good, error] = await Promise.all([
      client.label("$a$"),
      client.label(bad).catch((thrown) => thrown),
    ]);
    expect(good.type).toBe("TEXDocument");
    expect(error).toBeInstanceOf(FigtexError);
    expect(error).toMatchObject({
      code: "compile_error",
      status: 422,
      line: 2,
      hint: (await service.problem(bad)).first.hint,
    });
    expect(error.pointer ?? "").not.toContain("documents");
    await expect(client.label(bad)).rejects.toThrow("alpah");
    expect(calls).toHaveLength(2);
  });

  test("one call's abort leaves the others, and the last one's drops the request", async () => {
    const { client, calls } = watched();
    const controller = new AbortController();
    const [dropped, kept] = [client.label("$q$", controller), client.label("$q$")];
    controller.abort();
    await expect(dropped).rejects.toMatchObject({ name: "AbortError" });
    expect((await kept).width).toBeGreaterThan(0);
    const alone = new AbortController();
    const unwanted = client.label("$unwanted$", alone);
    alone.abort();
    await expect(unwanted).rejects.toMatchObject({ name: "AbortError" });
    await client.label("$r$");
    expect(calls).toHaveLength(2);
  });

  test("the least recently used is forgotten", async () => {
    const { client, bodies } = watched({ remember: 2 });
    for (const label of ["$a$", "$b$", "$a$", "$c$", "$a$", "$b$"]) await client.label(label);
    expect(bodies.flatMap(({ documents }) => documents)).toEqual(["$a$", "$b$", "$c$", "$b$"]);
  });

  test("render gives the picture with its measures", async () => {
    const { client } = watched();
    const handle = await client.compile("gypsy");
    const png = await client.render("gypsy", { format: "png", density: 3, margin: [1, 0, 1, 0] });
    expect(png).toMatchObject({
      mediaType: "image/png",
      hash: handle.hash,
      depth: handle.depth,
      warnings: 0,
    });
    expect((await decode(png.bytes)).width).toBe(Math.ceil((handle.width + 2) * 3));
    expect(pdfText((await client.render(handle, { format: "pdf" })).bytes)).toBe("gypsy");
    expect(await client.lookup([handle.hash, "0".repeat(64)])).toEqual([handle, null]);
    expect(await client.source(handle)).toMatchObject({ contents: "gypsy", escape: true });
    expect(await client.log(handle.hash)).toBeTypeOf("string");
  });
});

test("takes raw files, told apart by their bytes, name or fields", async () => {
  const { client } = watched();
  expect(await client.compile(Buffer.from(SQUARE))).toMatchObject({
    type: "SVGDocument",
    width: 480,
    height: 360,
  });
  expect((await client.compile(new File(["plain words"], "a.typ"))).type).toBe("TypstDocument");
  const fields = { type: "typst", inputs: { word: "given" } };
  expect(
    pdfText((await client.render(new Blob(["#sys.inputs.word"]), { format: "pdf", fields })).bytes),
  ).toBe("given");
});

test("a batch reports its progress, and gives all its pages and its archive", async () => {
  const { client } = watched();
  const documents = Array.from({ length: 1003 }, (_, index) =>
    typstdoc(index === 1001 ? "#oops" : `n${index % 3}`),
  );
  const batch = await client.batch(documents);
  const seen: any[] = [];
  for await (const progress of batch) seen.push(progress);
  expect(seen.at(-1)).toEqual({ id: batch.id, status: "done", total: 1003, done: 1002, failed: 1 });
  expect(seen.map(({ done }) => done)).toEqual(seen.map(({ done }) => done).sort((a, b) => a - b));
  const results = await client.openBatch(batch.id).results();
  expect(results.map((result) => result.hash ?? result.error.code).slice(999)).toEqual([
    await hashOf(documents[0]),
    await hashOf(documents[1]),
    "compile_error",
    await hashOf(documents[0]),
  ]);
  const small = await client.batch([typstdoc("zipped")], { renditions: [{ format: "pdf" }] });
  expect(Buffer.from(await (await small.archive()).arrayBuffer()).toString("latin1")).toMatch(/^PK[^]*\.pdf/);
});

test("a cancelled batch ends its progress", async () => {
  const batch = await watched().client.batch(
    Array.from({ length: 20_000 }, (_, index) => typstdoc(`c${index}`)),
  );
  await batch.cancel();
  let last;
  for await (last of batch);
  expect(last.status).toBe("cancelled");
});

test("picture tries the CDN under the local hash, and the service on a miss", async () => {
  const { client, calls } = watched({ cdn: service.url() });
  const document = typstdoc("from afar");
  const path = `GET /v1/documents/${await client.hash(document)}.png`;
  const first = await client.picture(document, { format: "png" });
  expect(await client.picture(document, { format: "png" })).toEqual(first);
  expect(calls).toEqual([path, "POST /v1/render.png", path]);
  expect(new Uint8Array(await (await fetch(client.url(first, { format: "png" }))).arrayBuffer())).toEqual(
    first.bytes,
  );
});

describe("the local hash", () => {
  const text = fc.oneof(
    fc.string(),
    fc.string({ unit: "binary" }),
    fc.constantFrom("$x^2$", "e\u0301\r\n", "Ω 中", "\\directlua{}", "\ud800"),
  );
  const some = (fields, requiredKeys: any = ["type", "contents"]) =>
    fc.record(fields, { requiredKeys, noNullPrototype: true });
  const number = fc.double({ min: -50, max: 50, noNaN: true });
  const shared = {
    contents: text,
    preamble: fc.constantFrom("", "% note \n"),
    template: fc.constantFrom("times", "sans", "nameless"),
    fontsize: fc.constantFrom(12, 9.5, null),
    files: fc.dictionary(fc.constantFrom("a.csv", "./b/c.txt"), text),
  };
  const source = fc.oneof(
    text,
    some({
      type: fc.constantFrom("tex", "TEXDocument"),
      ...shared,
      escape: fc.boolean(),
      engine: fc.constantFrom("auto", "pdflatex"),
    }),
    some({ type: fc.constantFrom("TYPST", "TypstDocument"), ...shared }),
    some({ type: fc.constant("image"), contents: fc.base64String() }),
  );
  const label = some(
    {
      tex: source,
      position: fc.tuple(number, number),
      rotation: fc.oneof(number, fc.constant("30deg")),
      color: fc.constantFrom("black", "rebeccapurple", "oklch(70% 0.1 200 / 50%)"),
    },
    ["tex", "position"],
  );
  const overlay = some(
    { type: fc.constant("Overlay"), base: source, labels: fc.array(label, { maxLength: 2 }) },
    ["type", "base"],
  );

  test("is the service's, and a refusal is the service's too", async () => {
    const engines = await watched().client.engines();
    const { documents } = service.running().runtime;
    const outcome = (hash) => hash.catch(({ code, message }) => `${code}: ${message}`);
    let hashed = 0;
    const property = fc.asyncProperty(fc.oneof(source, overlay), async (document) => {
      const expected = await outcome(
        documents.accept(JSON.parse(JSON.stringify(document))).then(({ hash }) => hash),
      );
      expect(await outcome(hashOf(document, engines))).toBe(expected);
      hashed += Number(/^[\da-f]{64}$/.test(expected));
    });
    await fc.assert(property, { seed: 8, numRuns: 200 });
    expect(hashed).toBeGreaterThan(75);
  });

  test("is the service's for every example", async () => {
    const engines = await watched().client.engines();
    const examples = readdirSync("examples").filter((name) => name.endsWith(".json"));
    expect(examples.length).toBeGreaterThan(20);
    for (const name of examples) {
      const document = JSON.parse(readFileSync(`examples/${name}`, "utf8"));
      if (!document.type) continue;
      expect(await hashOf(document, engines), name).toBe(
        (await service.running().runtime.documents.accept(document)).hash,
      );
    }
  });

  test.skipIf(missing("pdflatex", "lualatex", "xelatex"))(
    "assumes the usual set-up, templates included",
    async () => {
      for (const document of [
        "$x$",
        "Привет",
        texdoc("a", { template: "times" }),
        typstdoc("a", { template: "sans" }),
      ]) {
        const { hash } = await (await service.post("/v1/documents?wait=0", document)).json();
        expect(await hashOf(document)).toBe(hash);
      }
    },
  );

  test("follows the set-up that it is given", async () => {
    const usual = await watched().client.engines();
    const setup = { ...usual, default_engine: "xelatex", default_template: "times" };
    expect(await watched({ setup }).client.hash(texdoc("a"))).toBe(
      await hashOf(texdoc("a", { engine: "xelatex", template: "times" })),
    );
  });

  test("reads a typed array as a plain one", async () => {
    const at = (position) => ({ type: "Overlay", base: "a", labels: [{ tex: "b", position }] });
    expect(await hashOf(at(new Float64Array([1, 2])))).toBe(await hashOf(at([1, 2])));
  });
});
