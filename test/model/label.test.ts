import fc from "fast-check";
import { expect, test } from "vitest";
import { escapeLabel } from "../../model/tex/escape.js";
import { holdsMath, splitLabel } from "../../model/tex/label.js";

const math = (label) => splitLabel(label).flatMap(({ kind, source }) => (kind === "math" ? [source] : []));

test.each([
  "$20 to $40",
  "$5-$10",
  "from $1,000.50 to $2,000",
  "$.50 or $.75",
  "costs $5",
  "20$ to 40$",
  "US$ 5 and US$ 10",
  "Cost ($) and profit ($)",
  "$/kWh or $/MWh",
  "Sales ($bn) and costs ($bn)",
  "$ per ton ($2015)",
  "$$$",
  "\\$a\\$",
  "$1M, $2M and $3M",
])("%j is no math", (label) => {
  expect(holdsMath(label)).toBe(false);
});

test.each([
  ["$x$", ["$x$"]],
  ["$1$ and $2$", ["$1$", "$2$"]],
  ["$2\\times$10", ["$2\\times$"]],
  ["$a$$b$", ["$a$", "$b$"]],
  ["$ x $", ["$ x $"]],
  ["$]0,1[$", ["$]0,1[$"]],
  ["$5 for $x^2$", ["$x^2$"]],
  ["Cost ($) of $n$ items", ["$n$"]],
  ["$x$ costs $5", ["$x$"]],
  ["$\\text{if $x$}$", ["$\\text{if $x$}$"]],
  ["\\(a\\) \\[b\\] $$c$$", ["\\(a\\)", "\\[b\\]", "$$c$$"]],
])("%j holds %j", (label, formulas) => {
  expect(math(label)).toEqual(formulas);
});

test.each([
  ["5% of R&D #1 a_b", "5\\% of R\\&D \\#1 a\\_b"],
  ["$a_b^c$ \\% \\textbf{x_y}", "$a_b^c$ \\% \\textbf{x\\_y}"],
  ["$\\row{a & b} \\text{\\own{x_1} $y_2$}$", "$\\row{a & b} \\text{\\own{x_1} $y_2$}$"],
  ["$a &= b$ <<c>>~1", "$a &= b$ <<c>>~1"],
  ["$\\color{#f80}x$", "$\\color[HTML]{ff8800}x$"],
  ["$50%$", "$50\\%$"],
  ["\\tikz\\draw(0,0)--($(a)+(1,0)$); a_b", "\\tikz\\draw(0,0)--($(a)+(1,0)$); a\\_b"],
  ["\\ce{SO4^2-} \\si{m^2}", "\\ce{SO4^2-} \\si{m^2}"],
  ["\\begin{tabular}{l@{_}l}a_b & 5%\\end{tabular}", "\\begin{tabular}{l@{_}l}a\\_b & 5\\%\\end{tabular}"],
])("%j is read as %j", (label, tex) => {
  expect(escapeLabel(label)).toBe(tex);
});

const pieces = [
  "$",
  "$$",
  "\\(",
  "\\)",
  "\\[",
  "{",
  "}",
  "%",
  "&",
  "_",
  "^",
  "\n",
  " ",
  "a",
  "20",
  "\\",
  "\\\\",
  "\\tikz",
  ";",
  "\\verb|",
];
const environments = ["tabular", "align*", "center"].flatMap((name) => [
  `\\begin{${name}}`,
  `\\end{${name}}`,
]);
const labels = fc
  .array(fc.constantFrom(...pieces, ...environments), { maxLength: 25 })
  .map((parts) => parts.join(""));

test("the segments of any label join up to it, and escaping keeps its lines", () => {
  fc.assert(
    fc.property(labels, (label) => {
      expect(
        splitLabel(label)
          .map(({ source }) => source)
          .join(""),
      ).toBe(label);
      expect(escapeLabel(`${label}.`).split("\n").length).toBe(label.split("\n").length);
    }),
    { seed: 3, numRuns: 2000 },
  );
});
