/** Input past a limit is refused with its cause, and costs no other request anything. */
import { crc32, deflateSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { checkJsonShape } from "../../services/api/guards/json-shape.js";
import { pdfOf, stream } from "../support/pdf-pages.js";
import { useService } from "../support/service.js";
import { missing } from "../support/tools.js";

const MB = 2 ** 20;
const service = useService({
  FIGTEX_MAX_MEMORY_BYTES: "768MB",
  FIGTEX_MAX_REQUEST_BYTES: "16MB",
  FIGTEX_MAX_PAGES: "20",
  FIGTEX_MAX_BATCH_DOCUMENTS: "10",
  FIGTEX_TIMEOUT: "80",
});
const WAIT = "/v1/documents?wait=85";
const svg = (attributes, body = "") => ({
  type: "svg",
  contents: `<svg xmlns="http://www.w3.org/2000/svg" ${attributes}>${body}</svg>`,
});
const square = svg('width="100" height="100"', '<rect width="9" height="9"/>');
const raw = async (body, headers = {}): Promise<any> =>
  (await service.request(WAIT, { method: "POST", body, headers })).json();

/** Gzip members may follow each other, so a bomb needs no time to make. */
const gzipBomb = () => Buffer.concat(Array(1024).fill(gzipSync(Buffer.alloc(MB, " "))));

function pngBomb() {
  const chunk = (type, data) => {
    const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
    bytes.writeUInt32BE(data.length);
    bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
    return bytes;
  };
  return Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    chunk("IHDR", Buffer.from("0000c3500000c3500100000000", "hex")),
    chunk("IDAT", deflateSync(Buffer.alloc(MB))),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}

/** A form of 2 GB of spaces: runs of 128, deflated. */
function pdfBomb() {
  const runs = deflateSync(Buffer.alloc(32 * MB, Buffer.from([129, 32])), { level: 1 });
  const form = stream("/Subtype/Form/BBox[0 0 99 99]/Filter[/FlateDecode/RunLengthDecode]", runs);
  return pdfOf({ content: "/A Do", resources: "/XObject<</A 5 0 R>>", objects: [form] });
}

const nested = (depth) => (depth === 0 ? square : { type: "Overlay", base: nested(depth - 1) });
const many = (count, each) => Array.from({ length: count }, (_, index) => each(index));

describe("sizes", () => {
  test.each([
    ["a source", { type: "typst", contents: "x".repeat(MB + 1) }, /1048576 bytes/],
    ["a request", { type: "svg", contents: " ".repeat(16 * MB) }, /16777216 bytes/],
    ["nesting", nested(10), /8 deep/],
    [
      "labels",
      { type: "Overlay", base: square, labels: [{ tex: "x", positions: many(10_001, (i) => [i, i]) }] },
      /10,?000/,
    ],
    [
      "files",
      { type: "typst", contents: "x", files: Object.fromEntries(many(5001, (i) => [`f${i}`, ""])) },
      /5000/,
    ],
    ["pages", { type: "typst", add_defaults: false, contents: "#for i in range(30) [x #pagebreak()]" }, /20/],
    ["an SVG's canvas", svg('width="1e9" height="1e9"'), /more than \d+ pt/],
    [
      "a canvas that a label grows",
      { type: "Overlay", base: square, labels: [{ tex: square, position: [0, 0], scale: 20_000 }] },
      /pt/,
    ],
  ])("%s past the limit is a 413", async (_, document, detail) => {
    const problem = await service.problem(document, WAIT);
    expect([problem.status, problem.detail]).toEqual([413, expect.stringMatching(detail)]);
  });

  test.each([
    "png?density=1e6",
    "png?width=900000",
    "webp?scale=200&density=1.2",
    "svg?scale=1e300",
    "pdf?margin=1e9",
  ])("the picture %s is a 413", async (ending) =>
    expect((await service.problem(square, `/v1/render.${ending}`)).status).toBe(413),
  );

  test("a batch, a lookup and a URL past their limits are a 413", async () => {
    expect((await service.problem({ documents: many(11, String) }, "/v1/batches")).status).toBe(413);
    expect((await service.problem({ hashes: many(11, () => "0".repeat(64)) }, "/v1/lookup")).status).toBe(
      413,
    );
    const response = await service.request(`/v1/render.svg?tex=${"x".repeat(70_000)}`);
    expect(await response.json()).toMatchObject({ status: 413, code: "too_large" });
  });

  test("JSON that is too deep or too wide is refused unparsed", async () => {
    const json = { "content-type": "application/json" };
    expect((await raw("[".repeat(8 * MB), json)).detail).toContain("256 deep");
    expect((await raw(`[${"[],".repeat(4_100_000)}0]`, json)).detail).toContain("arrays and objects");
  });

  test("brackets in strings count for nothing", () => {
    const text = fc.string({ unit: fc.constantFrom('"', "\\", "[".repeat(300), "]", "a") });
    fc.assert(
      fc.property(fc.array(text), (texts) => {
        const wrapped = (depth) => "[".repeat(depth) + "]".repeat(depth);
        const check = (depth) => () => checkJsonShape(`[${JSON.stringify(texts)},${wrapped(depth)}]`, "It");
        expect(check(255)).not.toThrow();
        expect(check(256)).toThrow("256 deep");
      }),
      { seed: 1 },
    );
  });
});

describe("bombs", () => {
  test("gzip, as a file and as the body's encoding", async () => {
    expect((await raw(gzipBomb())).status).toBe(413);
    expect((await raw(gzipBomb(), { "content-encoding": "gzip" })).status).toBe(413);
    const handle = await raw(gzipSync(JSON.stringify(square)), { "content-encoding": "gzip" });
    expect(handle.width).toBe(75);
  });

  test("a PNG of 2,500 megapixels", async () => {
    expect(await raw(pngBomb())).toMatchObject({
      status: 413,
      detail: expect.stringContaining("megapixels"),
    });
  });

  test("a PDF that unpacks to 2 GB", async () => {
    const response = await service.request("/v1/render.png", { method: "POST", body: pdfBomb() });
    expect(response.ok ? "a picture" : ((await response.json()) as any).code).toMatch(
      /too_large|memory_limit/,
    );
  });

  test("SVG entities, copies and depth", async () => {
    const entities = many(12, (i) => `<!ENTITY e${i + 1} "${`&e${i};`.repeat(10)}">`).join("");
    const uses = many(12, (i) => `<g id="g${i + 1}">${`<use href="#g${i}"/>`.repeat(10)}</g>`).join("");
    const size = 'width="9" height="9"';
    for (const contents of [
      `<!DOCTYPE svg [<!ENTITY e0 "x">${entities}]>${svg(size, "<text>&e12;</text>").contents}`,
      svg(size, `<rect id="g0" ${size}/>${uses}`).contents,
      svg(size, "<g>".repeat(50_000) + "</g>".repeat(50_000)).contents,
    ]) {
      const { code } = await service.problem({ type: "svg", contents }, "/v1/render.png");
      expect(code).toMatch(/too_large|invalid_document/);
    }
  });
});

describe.skipIf(missing("pdflatex", "lualatex", "gs"))("runaways", () => {
  const loop = (body) => ({
    type: "tex",
    contents: String.raw`\def\x{${"x".repeat(5000)}}\def\a{${body}\a}\a`,
  });
  const lua = (code) => ({ type: "tex", engine: "lualatex", contents: String.raw`\directlua{${code}}x` });
  const eps = (code) => ({ type: "eps", contents: `%!PS\n%%BoundingBox: 0 0 9 9\n${code}\n` });

  test.each([
    ["the terminal", eps("/s 60000 string def {s print} loop")],
    [
      "the log",
      lua(
        `local s = string.rep("x", 1e6) local f = io.open("figtex-job.log", "a") while true do f:write(s) end`,
      ),
    ],
    [
      "one file",
      lua(`local s = string.rep("x", 1e6) local f = io.open("a.txt", "w") while true do f:write(s) end`),
    ],
    [
      "many files",
      loop(String.raw`\advance\count9 1 \immediate\openout5=f\the\count9.txt \immediate\closeout5 `),
    ],
  ])("endless output to %s is stopped", async (_, document) => {
    expect((await service.problem(document, WAIT)).detail).toContain("more output than the limit");
  });

  test.each([
    ["Lua", lua(`local t = {} for i = 1, 1e9 do t[i] = string.rep("x", 1e8) end`)],
    ["Typst", { type: "typst", contents: '#let s = "x" * 1000000\n#(s * 4000).len()' }],
    ["PostScript", eps("[ {16000000 string} loop")],
  ])("a memory hog in %s is stopped", async (_, document) => {
    expect(await service.problem(document, WAIT)).toMatchObject({ code: "memory_limit" });
  });

  test("the service goes on after them all", async () => {
    expect((await service.compile("$x$")).width).toBeGreaterThan(5);
    expect((await service.render({ type: "typst", contents: "$x$" }, "png")).length).toBeGreaterThan(50);
  });
});
