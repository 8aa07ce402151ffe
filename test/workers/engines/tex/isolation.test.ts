import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { harmlessLine, harmlessMacros } from "../../../../workers/engines/tex/shared/harmless.js";
import { tex } from "../../../support/ink.js";
import { pdfText } from "../../../support/pixels.js";
import { openService } from "../../../support/service.js";
import { missing } from "../../../support/tools.js";

const r = String.raw;

const HOSTILE = [
  r`\gdef\alpha{hacked}x`,
  r`\global\let\frac\relax x`,
  "\\global\\catcode`\\$=12 x",
  r`\stepcounter{equation}\theequation`,
  r`\global\thinmuskip=30mu x`,
  r`\fontdimen2\font=30pt a b`,
  r`^^5cgdef^^5cbeta{hacked}x`,
  r`\csname gdef\endcsname\beta{hacked}x`,
  r`\begin{gdef}\end{gdef}`,
  r`}\color{red}{`,
  r`\color{red}$x`,
  r`$\left(x$`,
  r`\begin{pmatrix}a`,
  r`$\frac$`,
  r`\textbf`,
  r`\textsc{\textit{\textbf{\textsf{x}}}}`,
  r`\boldmath\Huge\color{red}$\mathtt{x}$`,
  r`\rule{20000pt}{1pt}`,
];

describe("the allow-list", () => {
  test.each(HOSTILE.slice(0, 10))("keeps %s out of shared runs", (label) => {
    expect(harmlessLine(label, new Set())).toBeUndefined();
  });

  test.each([
    r`\renewcommand\alpha{\stepcounter{page}}`,
    r`\newcommand\next{\stepcounter{page}}`,
    r`\newcommand\again{\again}`,
    r`\everymath{\global\advance\count1 1}`,
    r`\usepackage{babel}`,
  ])("keeps the preamble %s out of them", (preamble) => {
    expect(harmlessMacros(preamble)).toBeUndefined();
  });

  test("keeps out a label whose work multiplies", () => {
    const nested = (depth) => r`$\text{`.repeat(depth) + "x" + "}$".repeat(depth);
    expect(harmlessLine(nested(3), new Set())).toBeDefined();
    expect(harmlessLine(nested(12), new Set())).toBeUndefined();
  });

  test("admits macros made of harmless commands", () => {
    const preamble = r`\usepackage[T1]{fontenc} \newcommand{\vect}[1]{\mathbf{#1}} \newcommand\vx{\vect x}`;
    expect(harmlessMacros(preamble)).toEqual(new Set(["vect", "vx"]));
    expect(harmlessMacros(r`\providecommand\global{}`)).toEqual(new Set());
  });
});

describe.skipIf(missing("pdflatex", "pdftotext"))("a label", () => {
  const atoms = [
    r`\alpha`,
    r`\beta_1`,
    r`\frac{a}{b}`,
    r`\sin x`,
    r`\mathtt{x}`,
    r`\mathfrak{g}`,
    r`\mathsf{T}`,
    r`\text{a b}`,
    r`\sqrt{2}`,
    "+",
    r`\color{blue}`,
  ];
  const label = fc
    .array(fc.constantFrom(...atoms), { minLength: 1, maxLength: 5 })
    .map((parts) => `so $${parts.join(" ")}$`);
  const labels = [...new Set(fc.sample(label, { seed: 8, numRuns: 30 }))];

  /** Each label's geometry and pixels from a new service, to which `send` has posted them in its own way. */
  async function outcome(send) {
    const service = await openService();
    try {
      await send(service);
      const results = labels.map(async (each) => {
        const { width, height, depth, warnings } = await service.compile(each);
        return {
          width,
          height,
          depth,
          warnings,
          png: (await service.render(each, "png")).toString("base64"),
        };
      });
      return await Promise.all(results);
    } finally {
      await service.stop();
    }
  }

  test("is the same alone, in any batch, in any order and beside hostile neighbours", async () => {
    const alone = await outcome(async (service) => {
      for (const each of labels) await service.compile(each);
    });
    const crowd = [...labels, ...HOSTILE.map((each) => tex(each))];
    const [first, second] = fc.sample(fc.shuffledSubarray(crowd, { minLength: crowd.length }), {
      seed: 9,
      numRuns: 2,
    });
    expect(
      await outcome((service) => Promise.all(first.map((each) => service.post("/v1/documents", each)))),
    ).toEqual(alone);
    expect(await outcome((service) => service.post("/v1/batches?wait=80", { documents: second }))).toEqual(
      alone,
    );
  }, 240_000);

  test("carries nothing of the others in its run", async () => {
    const service = await openService();
    try {
      const [mine] = await Promise.all(
        ["mine", "theirs", "$\\left($"].map((each) => service.post("/v1/documents", each)),
      );
      const { links }: any = await mine.json();
      expect(pdfText(await service.render("mine", "pdf"))).toBe("mine");
      expect(await (await service.request(`${links.self}/log`)).text()).not.toMatch(/theirs|right/);
      const counted = { preamble: r`\newcounter{n}\renewcommand\alpha{\stepcounter{n}\arabic{n}}` };
      for (const word of ["a", "b", "c"]) {
        expect(pdfText(await service.render(tex(r`${word}\alpha`, counted), "pdf"))).toBe(`${word}1`);
      }
    } finally {
      await service.stop();
    }
  });
});
