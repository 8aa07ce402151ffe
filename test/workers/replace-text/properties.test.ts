import fc from "fast-check";
import { expect, test } from "vitest";
import { intersection } from "../../../model/geometry.js";
import { holdsMath } from "../../../model/tex/label.js";
import { unmatchedBrace } from "../../../model/tex/tokens.js";
import { Cover } from "../../../workers/replace-text/cover.js";
import { textOfLine, withWholeFormulas } from "../../../workers/replace-text/formulas.js";
import { labelFor } from "../../../workers/replace-text/source.js";
import { INHERITED } from "../../../workers/svg/tree/vocabulary.js";

const SEEDED = { seed: 5, numRuns: 300 };
const run = (text) => ({ text, style: INHERITED, dx: 0, y: 0, level: 0, opacity: 1, decoration: "" });

test("however a text is cut into runs and chunks, its formula ends up in one run and nothing is lost", () => {
  const text = "cost $\\alpha_i + b$ each";
  const cuts = fc.uniqueArray(fc.integer({ min: 1, max: text.length - 1 }));
  fc.assert(
    fc.property(cuts, fc.boolean(), (given, chunked) => {
      const edges = [0, ...given.toSorted((a, b) => a - b)];
      const runs = edges.map((from, index) => run(text.slice(from, edges[index + 1])));
      const lines = withWholeFormulas(
        (chunked ? runs.map((each) => [each]) : [runs]).map((own) => ({ x: 0, anchor: 0, runs: own })),
      );
      expect(lines.map(textOfLine).join("")).toBe(text);
      expect(
        lines.flatMap((line) => line.runs).filter((each) => each.text.includes("$\\alpha_i + b$")),
      ).toHaveLength(1);
    }),
    SEEDED,
  );
});

test("plain text becomes TeX with no math, no open brace and no command of the user's", () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(..."\\{}$%&#_^~ ab-(") }), (text) => {
      const { contents } = labelFor(text, { style: INHERITED, isTex: false, setup: { engine: "pdflatex" } });
      expect([holdsMath(contents), unmatchedBrace(contents)]).toEqual([false, -1]);
      expect(contents.replace(/\\text(backslash|asciitilde|asciicircum)\{\}|\\[{}$%&#_ ]/g, "")).not.toMatch(
        /[\\$%&#_^~]/,
      );
    }),
    SEEDED,
  );
});

test("a cover never misses an overlap on the canvas", () => {
  const [at, side] = [fc.integer({ min: -50, max: 350 }), fc.integer({ min: 1, max: 200 })];
  const box = fc.record({ x: at, y: at, width: side, height: side });
  const canvas = { x: 0, y: 0, width: 301, height: 177 };
  fc.assert(
    fc.property(box, box, (a, b) => {
      const shared = intersection(a, b);
      fc.pre(shared !== undefined && intersection(shared, canvas) !== undefined);
      const cover = new Cover(canvas);
      cover.add(a);
      expect(cover.touches(b)).toBe(true);
    }),
    { ...SEEDED, numRuns: 100 },
  );
});
