import fc from "fast-check";
import { expect, test } from "vitest";
import { Problem } from "../../../../model/problem.js";
import { stackLines } from "../../../../workers/engines/mathjax/lines.js";
import { PLAIN } from "../../../../workers/engines/mathjax/style.js";

// Vitest unwraps MathJax's CommonJS modules otherwise than Node does, so the built engine is the one to call.
const { compileMathJax } = process.getBuiltinModule("node:module").createRequire(import.meta.url)(
  "../../../../dist/workers/engines/mathjax/index.js",
);

const FRAGMENT = {
  add_defaults: true,
  requires: "",
  class: "article",
  classoptions: "12pt",
  preamble: "",
  template: "",
  mode: "text",
  fontsize: 12,
  files: {},
};

test("any run of tokens is set, or refused as the document's fault", () => {
  const tokens = String.raw`a $ $ $$ { } ^ _ & % \\ \( \) \[ \] é α ² ⁻ ~ [ ] \frac \text \textbf \emph \color{red} \' \hspace{1em} \left( \right) \begin{align} \end{align} \begin{center} \end{center} \tag{1} \def\a \a \ce \large \par \ `;
  const source = fc.array(fc.constantFrom(...tokens.split(" "), " ", "\n"), { maxLength: 8 });
  const check = (parts, escape) => {
    try {
      const [{ width, height, depth }] = compileMathJax(
        { ...FRAGMENT, contents: parts.join(""), escape },
        { settings: { fontDirs: [] } },
      ).pages;
      expect(width + height + depth).toBeLessThan(1000);
    } catch (error) {
      if ((error as Error).name !== Problem.name) throw error;
      expect((error as Problem).status).toBe(422);
    }
  };
  fc.assert(fc.property(source, fc.boolean(), check), { seed: 1, numRuns: 300 });
});

test("wrapping keeps every word, in order and within the width", () => {
  const piece = (role, width) => ({ role, width, height: 0.7, depth: 0.2, style: PLAIN });
  const check = (widths, limit) => {
    const pieces = widths.flatMap((width) => [piece("box", width), piece("space", 0.3)]);
    const block = stackLines(pieces, limit);
    const words = block.placed.filter((each) => each.piece.role === "box");
    expect(words.map((each) => each.piece.width)).toEqual(widths);
    expect(block.width).toBeLessThanOrEqual(limit + 1e-9);
  };
  fc.assert(fc.property(fc.array(fc.integer({ min: 1, max: 5 })), fc.integer({ min: 5, max: 20 }), check), {
    seed: 1,
  });
});
