import { createHash } from "node:crypto";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { canonicalJson } from "../../model/canonical.js";
import { normalise } from "../../model/documents/index.js";
import { ENGINE_NAMES } from "../../model/engines.js";
import { identify } from "../../model/hash.js";
import { DEFAULT_LIMITS } from "../../model/limits.js";

const environment = {
  limits: DEFAULT_LIMITS,
  engines: new Set(ENGINE_NAMES),
  templates: { tex: { times: "\\usepackage{mathptmx}", plain: "" }, typst: {} },
  defaultEngine: "auto" as const,
};
const normal = (input, changes = {}): any => normalise(input, { ...environment, ...changes }).document;
const hashOf = (input, changes = {}) => identify(normal(input, changes)).hash;
const tex = (contents, fields = {}) => ({ type: "tex", contents, ...fields });

function refusal(input, changes = {}) {
  try {
    normal(input, changes);
  } catch (problem: any) {
    return { ...problem.toJSON(), ...problem.diagnostics[0] };
  }
  throw new Error("It was accepted");
}

describe("the hash", () => {
  test("is the SHA-256 of the normal form with sorted keys", () => {
    const source = '{"contents":"<svg/>","crop":false,"type":"SVGDocument"}';
    expect(hashOf({ contents: "<svg/>", type: "SVG" })).toBe(
      createHash("sha256").update(source).digest("hex"),
    );
  });

  test("is the same for a bare string, its long form and its spelled-out defaults", () => {
    const defaults = {
      add_defaults: true,
      mode: "text",
      fontsize: 12,
      preamble: "",
      files: {},
      crop: false,
      page: 0,
    };
    expect(hashOf({ type: "TEXDocument", contents: "$x$", escape: true })).toBe(hashOf("$x$"));
    expect(hashOf(tex("$x$", { ...defaults, escape: true, engine: "auto" }))).toBe(hashOf("$x$"));
    expect(hashOf(tex("$x$", { escape: true, engine: "pdflatex", template: "plain" }))).toBe(hashOf("$x$"));
  });

  test("follows all that changes the picture", () => {
    const changes = [
      {},
      { preamble: "\\def\\a{1}" },
      { preamble: "\\def\\a{2}" },
      { requires: "\\def\\a{1}" },
      { template: "times" },
      { class: "report" },
      { classoptions: "10pt" },
      { fontsize: 13 },
      { line_width: 90 },
      { mode: "math" },
      { escape: true },
      { crop: true },
      { engine: "xelatex" },
      { files: { "a.tex": { contents: "1" } } },
      { files: { "a.tex": { contents: "2" } } },
      { files: { "b.tex": { contents: "1" } } },
    ];
    expect(new Set(changes.map((fields) => hashOf(tex("x", fields)))).size).toBe(changes.length);
  });

  test("follows a template's text, not its name", () => {
    const renamed = { templates: { tex: { other: "\\usepackage{mathptmx}", times: "\\relax" }, typst: {} } };
    expect(hashOf(tex("x", { template: "other" }), renamed)).toBe(hashOf(tex("x", { template: "times" })));
    expect(hashOf(tex("x", { template: "times" }), renamed)).not.toBe(
      hashOf(tex("x", { template: "times" })),
    );
    expect(hashOf(tex("x"), { defaultTemplate: "times" })).toBe(hashOf(tex("x", { template: "times" })));
  });

  const words = fc.string({ unit: fc.constantFrom(..."ab $^_{}%\n\\éβ电") });
  const documents = fc.oneof(
    fc.record(
      {
        type: fc.constant("tex"),
        contents: words,
        escape: fc.boolean(),
        fontsize: fc.integer({ min: 1, max: 40 }),
        preamble: words,
      },
      { requiredKeys: ["type", "contents"] },
    ),
    fc.record({ type: fc.constant("typst"), contents: words, inputs: fc.dictionary(fc.string(), words) }),
    fc.record({
      type: fc.constant("overlay"),
      base: words,
      labels: fc.array(
        fc.record({
          tex: words,
          position: fc.tuple(fc.integer(), fc.integer()),
          color: fc.constantFrom("red", "black"),
        }),
      ),
    }),
  );
  const reversed = (value) =>
    Array.isArray(value)
      ? value.map(reversed)
      : typeof value === "object"
        ? Object.fromEntries(
            Object.entries(value)
              .map(([key, item]) => [key, reversed(item)])
              .reverse(),
          )
        : value;

  test("ignores key order, and a normal form normalises to itself", () => {
    fc.assert(
      fc.property(documents, (document) => {
        expect(hashOf(reversed(document))).toBe(hashOf(document));
        expect(hashOf(JSON.parse(identify(normal(document)).source))).toBe(hashOf(document));
      }),
      { seed: 1 },
    );
  });

  test("is taken of JSON that reads back as the value", () => {
    fc.assert(
      fc.property(fc.jsonValue(), (value) => {
        expect(JSON.parse(canonicalJson(value))).toEqual(JSON.parse(JSON.stringify(value)));
      }),
      { seed: 2 },
    );
  });
});

describe("a file as people save it", () => {
  const text = "Größe – “x” €\n$x$";
  const cp1252 = Buffer.from("Gr\xf6\xdfe \x96 \x93x\x94 \x80\n$x$", "latin1");
  test.each([
    ["with a byte-order mark", Buffer.from(`\uFEFF${text}`)],
    ["with CRLF", Buffer.from(text.replace("\n", "\r\n"))],
    ["with CR", Buffer.from(text.replace("\n", "\r"))],
    ["in UTF-16LE", Buffer.from(`\uFEFF${text}`, "utf16le")],
    ["in UTF-16BE", Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
    ["in UTF-16 without a mark", Buffer.from(text, "utf16le")],
    ["in Windows-1252", cp1252],
    ["with combining accents", Buffer.from(text.normalize("NFD"))],
  ])("%s is the clean file", (_, bytes) => {
    for (const type of ["tex", "typst"]) {
      expect(hashOf({ type, contents: bytes.toString("base64"), encoding: "base64" })).toBe(
        hashOf({ type, contents: text }),
      );
    }
  });

  test("keeps its UTF-8 beside a stray byte", () => {
    const bytes = Buffer.concat([Buffer.from("Größe é "), Buffer.from([0x96])]);
    expect(normal(tex(bytes.toString("base64"), { encoding: "base64" })).contents).toBe("Größe é –");
  });

  test("in another code page is refused, and Western letters side by side are not", () => {
    const upload = (bytes) => tex(Buffer.from(bytes, "latin1").toString("base64"), { encoding: "base64" });
    const cyrillic = "\xd1\xea\xee\xf0\xee\xf1\xf2\xfc \xe2\xe5\xf2\xf0\xe0";
    expect(refusal(upload(`a\n${cyrillic}`))).toMatchObject({
      status: 422,
      line: 2,
      hint: expect.stringContaining("UTF-8"),
    });
    expect(normal(upload(`a % ${cyrillic}`)).engine).toBe("pdflatex");
    expect(normal(upload("äöüÄÖÜß àèìòù ÅÄÖ °±²µ")).contents).toBe("äöüÄÖÜß àèìòù ÅÄÖ °±²µ");
  });

  test("is read in the encoding that it declares", () => {
    const latin2 = Buffer.from("\\usepackage[latin2]{inputenc} \xb3\xf3d\xbc", "latin1");
    expect(normal(tex(latin2.toString("base64"), { encoding: "base64" })).contents).toContain("łódź");
  });
});

describe("auto", () => {
  const complete = (preamble) => tex(`\\documentclass{article}${preamble}\\begin{document}x\\end{document}`);
  test.each([
    ["$−5° ≤ β²$ é", "pdflatex"],
    ["Сила", "xelatex"],
    ["电流", "xelatex"],
    [tex("x % Сила"), "pdflatex"],
    [tex("Сила", { preamble: "\\usepackage[T2A]{fontenc}" }), "pdflatex"],
    [complete("\\usepackage{fontspec}"), "xelatex"],
    [complete("%\\usepackage{fontspec}\n"), "pdflatex"],
    [complete("\\usepackage{iftex}\\ifPDFTeX\\else\\usepackage{fontspec}\\fi"), "pdflatex"],
    [complete("\\usetikzlibrary{graphs, graphdrawing}"), "lualatex"],
    [tex("\\directlua{tex.print(1)}"), "lualatex"],
    [tex("x", { requires: "\\RequirePackage{luatex85}" }), "pdflatex"],
    [tex("% !TEX program = LuaLaTeX\nx"), "lualatex"],
    [tex("%!TEX TS-program = xelatex\nx"), "xelatex"],
  ])("gives %j to %s", (input, engine) => {
    expect(normal(input).engine).toBe(engine);
  });

  test("takes what the workers have", () => {
    const having = (...names) => ({ engines: new Set(names) });
    expect(normal("Сила", having("pdflatex", "lualatex")).engine).toBe("lualatex");
    expect(normal("$x$", having("tectonic", "mathjax")).engine).toBe("tectonic");
    expect(normal("$x$", having("mathjax"))).toMatchObject({ engine: "mathjax", fallback: true });
    expect(refusal(complete(""), having("mathjax"))).toMatchObject({
      status: 503,
      hint: expect.stringContaining("install"),
    });
  });

  test("keeps to the operator's engine where that can serve", () => {
    expect(normal("$x$", { defaultEngine: "xelatex" }).engine).toBe("xelatex");
    expect(normal(tex("\\directlua{}"), { defaultEngine: "xelatex" }).engine).toBe("lualatex");
  });
});

describe("a malformed document", () => {
  test.each([
    [tex("x", { fontSize: 3 }), "/fontSize", 'Did you mean "fontsize"'],
    [{ type: "texx", contents: "x" }, "/type", 'Did you mean "tex"'],
    [{ contents: "x" }, "/type", "is required"],
    [{ type: "tex" }, "/contents", "is required"],
    [tex("x", { mode: "maths" }), "/mode", 'Did you mean "math"'],
    [tex("x", { fontsize: "big" }), "/fontsize", "must be a number"],
    [tex("x", { fontsize: 0 }), "/fontsize", "more than 0"],
    [tex("x", { template: "tims" }), "/template", 'Did you mean "times"'],
    [{ type: "pdf", contents: "not base64!" }, "/contents", "not base64"],
    [{ hash: "abc" }, "/hash", "64 hex digits"],
    [{ type: "overlay", base: tex("x", { prembale: "" }) }, "/base/prembale", 'Did you mean "preamble"'],
    [7, "", "must be a document"],
  ])("%j is a 400 at %s", (input, pointer, detail) => {
    expect(refusal(input)).toMatchObject({ status: 400, pointer, detail: expect.stringContaining(detail) });
  });

  test.each(["../a.tex", "/etc/a", "a/../../b", "a\\b", "C:a", ".hidden", "a//b", "a\0"])(
    "cannot name the file %j",
    (name) => {
      expect(refusal(tex("x", { files: { [name]: { contents: "" } } }))).toMatchObject({ status: 400 });
    },
  );

  test.each([
    ["$\frac{a}{b}$", "\\\\frac"],
    ["$\beta$", "\\\\beta"],
    ["$\theta$", "\\\\theta"],
    ["$\rho$", "\\\\rho"],
    ["$a \nabla b$", "\\\\nabla"],
    ["$\nu$", "\\\\nu"],
  ])("%j is told of its lost backslash", (label, hint) => {
    expect(refusal(label)).toMatchObject({ status: 422, hint: expect.stringContaining(hint) });
  });

  test.each(["a\tb", "a\n\ttimes of day", "Speed\nu in m/s", "$a$\nequal to $b$"])(
    "%j keeps its tabs and newlines",
    (label) => {
      expect(normal(label).contents).toBe(label);
    },
  );

  test("past a limit is a 413", () => {
    expect(refusal("x".repeat(DEFAULT_LIMITS.sourceBytes + 1)).status).toBe(413);
    const nested = (depth) => (depth === 0 ? "x" : { type: "overlay", base: nested(depth - 1) });
    expect(normal(nested(8)).type).toBe("Overlay");
    expect(refusal(nested(9)).status).toBe(413);
  });
});
