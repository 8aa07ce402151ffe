import { once } from "node:events";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { create } from "tar";
import { afterAll, describe, expect, test } from "vitest";
import { bundledFontDir } from "../../../workers/fonts.js";
import { temporaryDir } from "../../support/folders.js";
import { expectInkInside, inkOf, typst } from "../../support/ink.js";
import { difference, isRed, pdfText, poppler, renderPixels } from "../../support/pixels.js";
import { openService, useService } from "../../support/service.js";
import { missing } from "../../support/tools.js";

function writePackage(folder, name, code) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(
    join(folder, "typst.toml"),
    `[package]\nname = "${name}"\nversion = "1.0.0"\nentrypoint = "lib.typ"\n`,
  );
  writeFileSync(join(folder, "lib.typ"), code);
}

describe.skipIf(missing("pdftoppm"))("Typst", () => {
  const scratch = temporaryDir();
  writePackage(
    join(scratch, "packages/preview/greet/1.0.0"),
    "greet",
    '#let hello = "Hello"\n#let fail() = panic("no")',
  );
  const service = useService({ FIGTEX_TYPST_PACKAGES: join(scratch, "packages") });
  afterAll(() => rmSync(scratch, { recursive: true }));
  const textOf = async (document, query = {}) =>
    pdfText(await service.render(document, "pdf", query)).normalize("NFKC");

  test.each([
    ["x", {}],
    ["gy", {}],
    ["$-1$", {}],
    ["$x_j / y_2$", {}],
    ["g", { fontsize: 31 }],
    ["first \\ g", {}],
    ["first\n\ng", {}],
    ["#set align(center)\n#set page(width: 80pt)\ng", {}],
    ["#box(rotate(20deg)[g])", {}],
  ])("%j has a true baseline", async (contents, fields) => {
    // The foot of an H stands on the baseline.
    const document = typst(`${contents}#text(red)[H] // the end`, fields);
    const { height, depth } = await service.compile(document);
    expect(
      Math.abs((await inkOf(service, document, { test: isRed })).bottom - (height - depth)),
    ).toBeLessThan(0.15);
  });

  test("a block has no baseline", async () => {
    expect((await service.compile(typst("$ a/b $"))).depth).toBe(0);
    expect(await service.compile(typst("#rect(width: 20pt, height: 10pt, fill: red)"))).toMatchObject({
      width: expect.closeTo(20, 1),
      height: expect.closeTo(10, 1),
      depth: 0,
    });
  });

  test.each([
    "gjpqy Å",
    "_f_",
    "$integral_0^1 a/b/c hat(A)$",
    "#place(dx: -30pt, dy: -9pt)[far]x",
    "#set page(margin: 0pt)\n#circle(stroke: 8pt)",
  ])("no ink of %j is cut off", async (contents) => {
    await expectInkInside(service, typst(contents));
    const { left, right, top, bottom } = await inkOf(service, typst(contents));
    // The same on a roomy page of Typst's own, trimmed by the PDF reader.
    const roomy = await service.compile(
      typst(`#set page(margin: 60pt)\n#set text(12pt)\n${contents.replace(/#set page.*\n/, "")}`, {
        add_defaults: false,
      }),
    );
    expect(Math.abs(right - left - roomy.width) + Math.abs(bottom - top - roomy.height)).toBeLessThan(0.6);
  });

  test("outlines and rules are drawn as Typst's own PDF has them", async () => {
    const contents = "Office _fi_ $sum_(i=1)^n sqrt(x_i) / (2 pi)$ #text(blue)[*b*] #underline[u]";
    const ours = await renderPixels(service, typst(contents, { crop: true }), "png", 8);
    const theirs = await renderPixels(
      service,
      typst(`#set text(12pt)\n${contents}`, { add_defaults: false }),
      "pdf",
      8,
    );
    expect(await difference(ours, theirs, 3)).toBeLessThan(0.005);
    expect(await textOf(typst(contents))).toMatch(/Office fi/);
  });

  test("takes fontsize, line_width, a preamble, a template and inputs", async () => {
    const { width } = await service.compile(typst("Hi there"));
    expect((await service.compile(typst("Hi there", { fontsize: 24 }))).width).toBeCloseTo(2 * width, 1);
    expect((await service.compile(typst("#lorem(30)", { line_width: 100 }))).width).toBeCloseTo(100, 0);
    expect((await service.compile(typst("#line(length: 100%)"))).width).toBeGreaterThan(100);
    expect(
      await textOf(typst("#a #sys.inputs.b", { preamble: '#let a = "one"', inputs: { b: '"two" #x' } })),
    ).toBe('one "two" #x');
    for (const template of ["latin-modern", "sans", "times", "palatino"]) {
      expect((await service.compile(typst("a $alpha x^2$", { template }))).warnings).toEqual([]);
    }
  });

  test.each([
    "#let share = 25%\n#rect(width: share, height: 5pt, fill: red)",
    "#polygon(\n  fill: red,\n  (0pt, 0pt),\n  (25%, 0pt),\n  (25%, 5pt),\n  (0pt, 5pt),\n)",
  ])("has a page to take a share of in %j", async (contents) => {
    expect((await service.compile(typst(contents))).width).toBeCloseTo(360 / 4, 0);
  });

  test("has pages, as a fragment and as a complete document", async () => {
    for (const add_defaults of [true, false]) {
      const document = typst("one #pagebreak() two", { add_defaults });
      expect((await service.compile(document)).pages).toBe(2);
      expect(await textOf(document, { page: 1 })).toBe("two");
    }
    expect(
      await service.compile(
        typst("#set page(width: 90pt, height: 40pt)", { add_defaults: false, crop: false }),
      ),
    ).toMatchObject({ width: 90, height: 40 });
  });

  test("reads its own files and fonts, and those of no document before it", async () => {
    const files = {
      "lib/a.typ": { contents: '#let a = csv("../d.csv").at(0).at(1)' },
      "d.csv": { contents: "x,seven" },
    };
    expect(await textOf(typst('#import "lib/a.typ": a\n#a', { files }))).toBe("seven");
    expect((await service.problem(typst('#read("d.csv")'))).first.hint).toContain("files");
    const font = readFileSync(join(bundledFontDir(), "DejaVuSerif.ttf"));
    // The family's name is changed in place, so that no installed font has it.
    for (const [from, to] of [
      [Buffer.from("DejaVu"), Buffer.from("Owning")],
      [Buffer.from("DejaVu", "utf16le").subarray(0, 11), Buffer.from("Owning", "utf16le").subarray(0, 11)],
    ]) {
      for (let at = font.indexOf(from); at >= 0; at = font.indexOf(from, at)) to.copy(font, at);
    }
    const contents = '#text(font: "Owning Serif")[abc]';
    const own = typst(contents, {
      add_defaults: false,
      files: { "own.ttf": { contents: font.toString("base64"), encoding: "base64" } },
    });
    expect(poppler("pdffonts", ["-"], await service.render(own, "pdf")).toString()).toContain("OwningSerif");
    expect((await service.compile(typst(contents))).warnings[0].message).toContain("unknown font");
  });

  test.each([
    [typst("a\n#nope"), "unknown variable: nope", "/contents", 2, "#let"],
    [typst("\n\n$xy$", { preamble: "\n\n" }), "unknown variable: xy", "/contents", 3, "x y"],
    [typst("a", { preamble: "\n#nope" }), "unknown variable", "/preamble", 2, "#let"],
    [
      typst('#include "a.typ"', { files: { "a.typ": { contents: "\n$x" } } }),
      "unclosed delimiter",
      "/files/a.typ",
      2,
      "Close",
    ],
    [typst("a\n\u{10FFFD}"), "U+10FFFD", "/contents", 2, "font"],
    [typst("$a \u{10FFFD}$"), "U+10FFFD", "/contents", 1, "font"],
    [
      typst('\n#import "@preview/absent:0.1.0"'),
      "@preview/absent:0.1.0",
      "/contents",
      2,
      "FIGTEX_TYPST_PACKAGES",
    ],
  ])("%j is a 422 on the user's line", async (document, detail, pointer, line, hint) => {
    const problem = await service.problem(document);
    expect(problem).toMatchObject({ status: 422, detail: expect.stringContaining(detail) });
    expect(problem.first).toMatchObject({ pointer, line, hint: expect.stringContaining(hint) });
    expect(JSON.stringify(problem)).not.toMatch(/\/(tmp|job)\b/);
  });

  test("imports packages from the local folder, and reports their errors on the calling line", async () => {
    expect(await textOf(typst('#import "@preview/greet:1.0.0": hello\n#hello'))).toBe("Hello");
    expect((await service.problem(typst('#import "@preview/greet:1.0.0": fail\n\n#fail()'))).first.line).toBe(
      3,
    );
  });

  test("downloads a package only where the operator allows it", async () => {
    writePackage(join(scratch, "remote"), "far", '#let word = "Fetched"');
    create({ gzip: true, sync: true, cwd: join(scratch, "remote"), file: join(scratch, "far.tgz") }, [
      "typst.toml",
      "lib.typ",
    ]);
    const asked: string[] = [];
    const registry = createServer((request, response) => {
      asked.push(request.url!);
      response
        .writeHead(request.url === "/preview/far-1.0.0.tar.gz" ? 200 : 404)
        .end(readFileSync(join(scratch, "far.tgz")));
    }).listen(0, "127.0.0.1");
    await once(registry, "listening");
    const variables = {
      FIGTEX_TYPST_REGISTRY: `http://127.0.0.1:${(registry.address() as any).port}`,
      FIGTEX_TYPST_PACKAGES: join(scratch, "empty"),
    };
    const document = typst('#import "@preview/far:1.0.0": word\n#word');
    const [closed, open] = [
      await openService(variables),
      await openService({ ...variables, FIGTEX_DOWNLOADS: "typst" }),
    ];
    try {
      expect((await closed.problem(document)).status).toBe(422);
      expect(asked).toEqual([]);
      expect(pdfText(await open.render(document, "pdf"))).toBe("Fetched");
      expect((await open.problem(typst('#import "@preview/none:1.0.0"'))).status).toBe(422);
    } finally {
      await Promise.all([closed.stop(), open.stop()]);
      registry.close();
    }
  });
});
