/**
 * The readers of TeX run on the event loop. At this size one that takes quadratic time needs many
 * minutes, so these tests fail by never ending, with no clock of their own.
 */
import { expect, test } from "vitest";
import { cleanText } from "../../model/text.js";
import { normalise } from "../../model/documents/index.js";
import { DEFAULT_LIMITS } from "../../model/limits.js";
import { splitLabel } from "../../model/tex/label.js";
import { harmlessMacros } from "../../workers/engines/tex/shared/harmless.js";
import { layoutOf } from "../../workers/engines/tex/source/layout.js";
import { needsOf } from "../../workers/engines/tex/source/needs.js";
import { textsOf } from "../../workers/engines/tex/source/texts.js";

const environment: any = {
  limits: DEFAULT_LIMITS,
  templates: { tex: {}, typst: {} },
  defaultEngine: "auto",
  engines: new Set(["pdflatex"]),
};

const REPEATED = [
  "\r",
  "\n",
  "${",
  "\\tikz[;",
  "\\schemestart",
  "\\def",
  "\\begin",
  "\\qty[",
  "\\includegraphics[",
];

test.each([
  ...[...REPEATED, "\\documentclass", "\\begin{verbatim}"].map((unit) => ["x", unit]),
  ["pattern=", " "],
  ["\\usepackage", " "],
])("%j and a megabyte of %j is read to its end", async (start, unit) => {
  const source = `${start}${unit.repeat(1_000_000 / unit.length)}é{forest}`;
  const document: any = normalise(source, environment).document;
  expect(splitLabel(source).reduce((length, part) => length + part.source.length, 0)).toBe(source.length);
  for (const mode of ["text", "math"]) expect(layoutOf({ ...document, mode }, "").body).toContain("{forest}");
  expect(needsOf("", source).options).toEqual([]);
  expect(harmlessMacros(source)).toBeUndefined();
  const texts = await textsOf({ ...document, add_defaults: false }, source, {}, undefined as any);
  expect(texts.contents).toContain("{forest}");
});

test("returns are line ends, and a run of them before a line feed is one", () => {
  expect(cleanText("a\r\rb\r\r\nc\r\n\r")).toBe("a\n\nb\nc\n\n");
});
