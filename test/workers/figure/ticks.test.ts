import fc from "fast-check";
import { expect, test } from "vitest";
import { SCALE_NAMES } from "../../../model/scales.js";
import { formatted, tickLabels } from "../../../workers/figure/numerals.js";
import { Range } from "../../../workers/figure/range.js";
import { automaticTicks, minorTicks } from "../../../workers/figure/ticks.js";

function labels(limits, scale: any = "identity", { language = "tex" as any, ...ticks } = {}) {
  const chosen = automaticTicks({ n: 5, ...ticks }, limits, scale);
  return tickLabels(chosen, { language, even: scale === "identity", ...ticks })
    .map((label) => label.replaceAll("$", ""))
    .join(" ");
}

test.each([
  [[-1.1, 1.1], "identity", "-1.0 -0.5 0.0 0.5 1.0"],
  [[0, 4e7], "identity", "0 1\\times10^{7} 2\\times10^{7} 3\\times10^{7} 4\\times10^{7}"],
  [[0.01, 100], "log10", "10^{-2} 10^{-1} 10^{0} 10^{1} 10^{2}"],
  [[1.5, 60], "log10", "2 5 10 20 50"],
  [[1, 8], "log2", "2^{0} 2^{1} 2^{2} 2^{3}"],
  [[1, 10], "log", "e^{0} e^{1} e^{2}"],
  [[-200, 200], "symlog10", "-10^{2} -10^{1} -10^{0} 0 10^{0} 10^{1} 10^{2}"],
  [[0.005, 0.995], "logit", "0.01 0.1 0.5 0.9 0.99"],
])("ticks for %j on a %s scale", (limits, scale, expected) => {
  expect(labels(limits, scale)).toBe(expected);
});

test.each([
  [[0.001, 1, 1000], "$0.001$ $1$ $1000$"],
  [[1e-6, 0.001, 0.5], "$1\\times10^{-6}$ $0.001$ $0.5$"],
  [[0, 0.25, 100], "$0$ $0.25$ $100$"],
])("on an uneven scale the given ticks %j keep their values", (values, expected) => {
  expect(tickLabels({ values }, { language: "tex", even: false }).join(" ")).toBe(expected);
});

test("multiples of pi are fractions in lowest terms", () => {
  expect(labels([-3.2, 3.2], "identity", { multiple: Math.PI })).toBe("-\\pi -\\pi/2 0 \\pi/2 \\pi");
  expect(labels([0, 6.3], "identity", { multiple: Math.PI, language: "typst" })).toBe(
    "0 pi\\/2 pi 3 pi\\/2 2 pi",
  );
});

test.each([
  ["{:.2f} kg", -1.5, "$-1.50$ kg"],
  ["{:.0%}", 0.25, "$25\\%$"],
  ["{:,d}", 12000, "$12{,}000$"],
  ["{:.1e}", 0.00123, "$1.2\\times10^{-3}$"],
  ["$a_{{}}$", 3, "$a_{3}$"],
  ["${:d}", 5, "\\$$5$"],
  ["%.1f", 2, "$2.0$"],
])("the format %s", (format, value, expected) => {
  expect(formatted(value, format, "tex")).toBe(expected);
});

test("minor ticks halve a linear step, and mark 2 to 9 in a decade", () => {
  expect(minorTicks({ values: [0, 2] }, undefined, { limits: [-1.5, 2.5], scale: "identity" })).toEqual([
    -1, 1,
  ]);
  expect(minorTicks({ values: [1, 10], base: 10 }, undefined, { limits: [1, 25], scale: "log10" })).toEqual([
    2, 3, 4, 5, 6, 7, 8, 9, 20,
  ]);
});

test("any extent on any scale gives rising limits, and two or more distinct labels", () => {
  const position = fc.oneof(fc.double({ min: -12, max: 12, noNaN: true }), fc.constantFrom(0, 1));
  const property = fc.property(
    fc.constantFrom(...SCALE_NAMES),
    position,
    fc.constantFrom(0, 1e-9, 1e-3, 0.7, 15),
    (scale, at, span) => {
      const low = scale === "sqrt" ? Math.abs(at) : at;
      const { limits } = new Range([
        { scale, given: [null, null], margin: [0.05, 0.05], extent: [low, low + span] },
      ]);
      expect(limits[0]).toBeLessThan(limits[1]);
      const texts = labels(limits, scale).split(" ");
      expect(texts.length).toBeGreaterThan(1);
      expect(new Set(texts).size).toBe(texts.length);
    },
  );
  fc.assert(property, { seed: 2, numRuns: 1500 });
});
