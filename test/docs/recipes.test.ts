/** Runs each recipe as typed, and looks at what it makes. */
import { execFile } from "node:child_process";
import { readFileSync, rmSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { afterAll, describe, expect, test } from "vitest";
import { temporaryDir } from "../support/folders.js";
import { decode, extent, pdfText } from "../support/pixels.js";
import { useService } from "../support/service.js";
import { missing } from "../support/tools.js";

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

const page = readFileSync("docs/recipes.md", "utf8");
const recipes = Array.from(page.matchAll(/^```sh\n([^]*?)^```/gm), ([, script]) => [
  / -o (\S+)/.exec(script)[1],
  script,
]);

describe.skipIf(missing("pdflatex", "pdftotext", "curl"))("docs/recipes.md", () => {
  const service = useService();
  const cwd = temporaryDir();
  symlinkSync(resolve("examples"), join(cwd, "examples"));
  afterAll(() => rmSync(cwd, { recursive: true }));

  test.each(recipes)("makes %s", async (name, script) => {
    await promisify(execFile)("sh", ["-ec", script.replaceAll("http://127.0.0.1:3000", service.url())], {
      cwd,
    });
    const made = readFileSync(join(cwd, name));
    if (name.endsWith(".pdf")) {
      expect(pdfText(made)).toMatch(EXPECTED[name]);
      expect(pdfText(made)).not.toContain("$");
    } else {
      // The sky is dark but for a few stars, so the white there is the label.
      const pixels = await decode(made);
      const corner = { ...pixels, data: pixels.data.subarray(3 * pixels.width * 70), height: 40 };
      expect(extent(corner, 1.5, (...rgb) => Math.min(...rgb) > 200).count).toBeGreaterThan(200);
    }
  });
});
