/** Labels stand where Chromium puts the text that they replace. */
import { describe, expect, test } from "vitest";
import { useBrowser } from "../../support/browser.js";
import { pdfText } from "../../support/pixels.js";
import { useService } from "../../support/service.js";
import { missing } from "../../support/tools.js";
import { anchorErrors } from "./browser.js";
import { EXPORTS, matplotlib } from "./exports.js";

const BASELINES = "auto middle central hanging mathematical text-before-edge text-after-edge ideographic";

const CASES = {
  "anchors and units": `<text x="50%" y="1cm" text-anchor="middle">a</text>
    <text x="2in" y="40pt" dx="1em" dy="-2mm" text-anchor="end">b</text>
    <text x="10" y="50%" dx="5%" dy="2em" font-size="150%">c</text>`,
  "dominant baselines": BASELINES.split(" ")
    .map((name, index) => `<text x="${40 * index}" y="90" dominant-baseline="${name}">t${index}</text>`)
    .join(""),
  "other baselines": `<g dominant-baseline="central"><text x="9" y="40">a</text></g>
    <text x="60" y="40" alignment-baseline="hanging">b</text>
    <text x="9" y="90"><tspan baseline-shift="super">c</tspan></text>
    <text x="60" y="90"><tspan baseline-shift="-30%">d</tspan></text>`,
  "nested transforms and viewports": `<g transform="translate(90 60) rotate(30)"><g transform="scale(1.5 .8) skewX(10)">
    <text x="5" y="9" transform="rotate(-70 5 9)" text-anchor="middle">a</text></g></g>
    <svg x="150" y="20" width="200" height="100" viewBox="0 0 50 50"><text x="50%" y="30" font-size="6">b</text></svg>
    <text x="30" y="150" style="transform: translate(1cm, 10%) rotate(10deg)">c</text>`,
  "style sheets and inheritance": `<style>.big { font: bold 18pt serif } #end text { text-anchor: end }</style>
    <g id="end" style="font-size: 2em"><text x="200" y="50">a</text><text class="big" x="200" y="100">b</text></g>
    <text><tspan x="90" y="150" style="text-anchor: middle; font-size: 9px">c</tspan></text>`,
};

describe.skipIf(missing("chromium", "pdflatex", "gnuplot", "dot", "pdftotext"))("replaced text", () => {
  const service = useService();
  const newPage = useBrowser();

  async function expectAnchors(svg, least) {
    const { errors, placed } = await anchorErrors(service, newPage, svg);
    expect(errors.length).toBeGreaterThanOrEqual(least);
    expect(placed).toBe(errors.length);
    // Chromium rounds a font's ascent and descent to whole pixels.
    expect(errors.filter(({ error }) => !(error < 0.6))).toEqual([]);
  }

  const overlay = (contents, replace_text) => ({
    type: "Overlay",
    base: { type: "svg", contents },
    replace_text,
  });

  test.each(Object.entries(CASES))("keeps %s", async (_, body) => {
    const size = 'width="400" height="200" font-family="DejaVu Sans" font-size="20"';
    await expectAnchors(`<svg xmlns="http://www.w3.org/2000/svg" ${size}>${body}</svg>`, 3);
  });

  test.each(Object.entries(EXPORTS))("of %s keeps its anchors, and is typeset", async (_, make) => {
    const svg = await make(newPage);
    await expectAnchors(svg, 3);
    expect(await service.compile(overlay(svg, true))).toMatchObject({
      placements: { length: 3 },
      warnings: [],
    });
    for (const mode of [true, "all"]) {
      const text = pdfText(await service.render(overlay(svg, mode), "pdf"));
      for (const word of ["Decay α", "Time τ (s)", "β"]) expect(text).toContain(word);
      expect(text).not.toContain("$");
    }
  });

  test("that matplotlib has set itself is typeset again from its source, in the same place", async () => {
    const [set, raw] = await Promise.all(
      [true, false].map((parseMath) => service.compile(overlay(matplotlib({ parseMath }), true))),
    );
    expect(set.placements).toHaveLength(3);
    set.placements.forEach((box, index) => {
      const other = raw.placements[index];
      expect([box.width, box.height]).toEqual([other.width, other.height]);
      // matplotlib lays the figure out a little differently for the two.
      expect(Math.hypot(box.x - other.x, box.y - other.y)).toBeLessThan(4);
    });
  });
});
