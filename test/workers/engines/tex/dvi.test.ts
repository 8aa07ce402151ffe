import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { outlineOf } from "../../../../workers/engines/tex/dvi/charstring.js";
import { DviStream } from "../../../../workers/engines/tex/dvi/commands.js";
import { readEncoding } from "../../../../workers/engines/tex/dvi/font-map.js";
import { readWidths } from "../../../../workers/engines/tex/dvi/metrics.js";
import { readType1 } from "../../../../workers/engines/tex/dvi/type1.js";
import { pathBounds } from "../../../../workers/ink/outlines.js";
import { inFolder } from "../../../support/folders.js";
import { missing } from "../../../support/tools.js";

const installed = (name) => readFileSync(execFileSync("kpsewhich", [name]).toString().trim());

describe.skipIf(missing("pdflatex", "kpsewhich"))("TeX's own formats", () => {
  test.each([
    ["lmr12.pfb", "lmr12.afm"],
    ["lmmi12.pfb", "lmmi12.afm"],
    ["cmr10.pfb", "cmr10.afm"],
    ["utmr8a.pfb", "utmr8a.afm"],
  ])("every outline of %s lies where its metrics file says", (program, metrics) => {
    const font = readType1(installed(program));
    const standard = readEncoding(installed("8a.enc").toString());
    const entries = [
      ...installed(metrics)
        .toString()
        .matchAll(/N (\S+) ; B (\S+) (\S+) (\S+) (\S+) ;/g),
    ];
    expect(entries.length).toBeGreaterThan(100);
    for (const [, name, ...edges] of entries) {
      const box = pathBounds(outlineOf(font, name, standard));
      if (!box) expect(edges[0]).toBe(edges[2]);
      const errors = box
        ? [box.x, box.y, box.x + box.width, box.y + box.height].map((edge, at) => edge - Number(edges[at]))
        : [];
      expect(Math.max(0, ...errors.map(Math.abs)), name).toBeLessThan(2);
    }
  });

  test("widths are those that tftopl reads", () => {
    const widths = readWidths(installed("ec-lmr12.tfm"));
    const listing = execFileSync("tftopl", ["-charcode-format=octal", "ec-lmr12"], {
      maxBuffer: 2 ** 24,
    }).toString();
    const entries = [...listing.matchAll(/\(CHARACTER O (\d+)\s+\(CHARWD R ([\d.]+)/g)];
    expect(entries.length).toBeGreaterThan(200);
    for (const [, code, width] of entries) expect(widths[parseInt(code, 8)]).toBeCloseTo(Number(width), 5);
  });

  test("a DVI file gives the same pages however it is cut", () => {
    const source = String.raw`\count0=7 \shipout\hbox{ab\special{note}\vrule width 2pt height 3pt}
      \count0=8 \shipout\vbox{\hbox{$x^2 + y_1 + z$}\hbox{a b c}}\end`;
    const dvi = inFolder({ "a.tex": source }, (cwd) => {
      execFileSync("pdftex", ["-output-format=dvi", "-interaction=batchmode", "a.tex"], { cwd });
      return readFileSync(`${cwd}/a.dvi`);
    });
    const whole = new DviStream().push(dvi);
    expect(whole.map(({ number }) => number)).toEqual([7, 8]);
    expect(whole[0].commands).toEqual(
      expect.arrayContaining([
        { op: "char", code: 97, advance: true },
        { op: "special", text: "note" },
        expect.objectContaining({ op: "rule", width: 2 * 65536 }),
      ]),
    );
    const end = dvi.readUInt32BE(dvi.findLastIndex((byte) => byte !== 223) - 4);
    fc.assert(
      fc.property(fc.array(fc.nat(end)), (cuts) => {
        const stream = new DviStream();
        const edges = [0, ...cuts.toSorted((a, b) => a - b), dvi.length];
        expect(edges.slice(1).flatMap((to, at) => stream.push(dvi.subarray(edges[at], to)))).toEqual(whole);
      }),
      { seed: 10 },
    );
  });
});
