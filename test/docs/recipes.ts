import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { decode, extent, pdfText } from "../support/pixels.js";
import type { Block } from "./blocks.js";

/** What the text of each recipe's PDF holds. */
const EXPECTED = {
  "plotly.pdf": /Decay α/,
  "vega-lite.pdf": /Probability \|c/,
  "echarts.pdf": /Decay α/,
  "matplotlib.pdf": /Time t \([µμ]s\)/,
  "inkscape.pdf": /θ/,
  "placeholder.pdf": /Sliding/,
  "labelled.pdf": /N0 ?\/e/,
};

/** Looks at the file that a block of docs/recipes.md has made in `cwd`. */
export async function checkRecipe({ text }: Block, cwd: string) {
  const name = / -o (\S+)/.exec(text)![1];
  const made = readFileSync(join(cwd, name));
  if (name.endsWith(".pdf")) {
    const words = pdfText(made);
    expect(Object.keys(EXPECTED)).toContain(name);
    expect(words).toMatch(EXPECTED[name]);
    expect(words).not.toContain("$");
  } else {
    // The sky is dark but for a few stars, so the white there is the label.
    const pixels = await decode(made);
    const corner = { ...pixels, data: pixels.data.subarray(3 * pixels.width * 70), height: 40 };
    expect(extent(corner, 1.5, (...rgb) => Math.min(...rgb) > 200).count).toBeGreaterThan(200);
  }
}
