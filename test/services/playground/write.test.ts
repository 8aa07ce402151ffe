import { exec } from "node:child_process";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, onTestFinished, test } from "vitest";
import { useBrowser } from "../../support/browser.js";
import { temporaryDir } from "../../support/folders.js";
import { colorAt, decode, extent, isBlack, pdfText } from "../../support/pixels.js";
import { useService } from "../../support/service.js";
import { missing } from "../../support/tools.js";
import { visit } from "./page.js";

describe.skipIf(missing("chromium", "pdflatex", "pdftotext", "curl"))("the editor", () => {
  const service = useService();
  const newPage = useBrowser();
  const open = async (options = {}) => visit(await newPage(options), service.url());

  test("shows the size, and draws the baseline where the letters stand", async () => {
    const { page, type } = await open();
    await type("H\\phantom{g}");
    const { width, depth } = await service.compile({ type: "tex", contents: "H\\phantom{g}" });
    expect(await page.locator("#facts").innerText()).toMatch(
      new RegExp(`^${+width.toFixed(2)} × .* depth ${+depth.toFixed(2)} pt`),
    );
    const line = (await page.locator(".baseline").boundingBox())!;
    await page.getByLabel("Guides").uncheck();
    const clip = (await page.locator("#preview .sheet").boundingBox())!;
    const ink = extent(await decode(await page.screenshot({ clip })), 1, isBlack)!;
    expect(Math.abs(clip.y + ink.bottom - (line.y + 1))).toBeLessThan(2);
  });

  test("colours each language, marks errors on their line with the hint, and keeps drafts", async () => {
    const { page, type, choose, problems, button } = await open();
    const marked = () => page.locator(".cm-line:has(.cm-lintRange-error)").allInnerTexts();
    const names = () => page.locator("#editor .token-name").allInnerTexts();
    await type("fine\n$\\alpah$\nfine");
    expect(await names()).toEqual(["\\alpah"]);
    expect(await marked()).toEqual(["$\\alpah$"]);
    const { message, hint } = (await service.problem({ type: "tex", contents: "fine\n$\\alpah$\nfine" }))
      .first;
    expect((await problems()).map((text) => text.split(/\n+/))).toEqual([["Line 2", message, hint]]);
    expect(await button("Download").isDisabled()).toBe(true);
    await type("fine");
    expect([await marked(), await problems()]).toEqual([[], []]);
    await page.getByText("Preamble", { exact: true }).click();
    await type("\\usepackage{bm}\n\\oops", "Preamble");
    expect(await marked()).toEqual(["\\oops"]);

    await choose("Typst");
    await type("plain $pi x$ words\n#text(red)[more words]\n#oops");
    expect(await names()).toEqual(["pi", "#text", "#oops"]);
    expect(await marked()).toEqual(["#oops"]);

    await choose("JSON");
    await type('{"type": "Overlay", "base": "a",\n"labels": [{"position": [0, 0],\n"tex": "$\\\\alpah$"}]}');
    expect(await names()).toContain('"labels"');
    expect(await marked()).toEqual(['"tex": "$\\\\alpah$"}]}']);
    await type('{"type": "tex",\n"contents": "\\alpha"\n}');
    expect(await problems()).toEqual([expect.stringMatching(/Line 2[^]*Double each backslash/)]);

    await page.reload();
    expect(await page.getByRole("textbox", { name: "Source" }).innerText()).toContain('"\\alpha"');
  });

  test("exports in the chosen format, density and colours, and the page that is shown", async () => {
    const { page, view, type, choose, download, settled } = await open();
    await type("\\rule{10bp}{10bp}\\hspace{10bp}\\null");
    await choose("PNG");
    await view.getByLabel("Density").fill("5");
    await choose("Dark background");
    const { name, bytes } = await download();
    const pixels = await decode(bytes);
    expect([name, Math.round(pixels.width / 5)]).toEqual(["figure.png", 20]);
    expect([colorAt(pixels, 25, 25), colorAt(pixels, 75, 25)]).toEqual([
      [255, 255, 255],
      [0x16, 0x18, 0x1f],
    ]);
    await type("\\documentclass{article}\\pagestyle{empty}\\begin{document}one\\newpage two\\end{document}");
    await choose("PDF");
    await page.locator("#page").selectOption("2");
    await settled();
    expect(pdfText((await download()).bytes)).toBe("two");
  });

  test("copies a URL, a command and a tag that work, whatever the text holds", async () => {
    const { page, type, choose, copy, download, problems } = await open();
    const text = `it's "><img id=x src=y> & $HOME \`id\` 5%`;
    await choose("Plot label");
    await type(`${text} \\oops<b>`);
    expect(await problems()).toHaveLength(1);
    await type(text);
    expect(await page.locator("#x, .problems b").count()).toBe(0);
    const { bytes } = await download();
    expect(Buffer.from(await (await fetch(await copy("URL"))).arrayBuffer())).toEqual(bytes);
    const cwd = temporaryDir();
    onTestFinished(() => rmSync(cwd, { recursive: true }));
    await promisify(exec)(await copy("curl"), { cwd });
    expect(readFileSync(join(cwd, "figure.svg"))).toEqual(bytes);
    const tag = await copy("<img>");
    await page.goto(`${service.url()}/healthz`);
    await page.setContent(tag);
    expect(await page.locator("img").evaluate((image: any) => [image.alt, image.naturalWidth > 0])).toEqual([
      text,
      true,
    ]);
  });

  test("has every example in the gallery, and opens one by keyboard", async () => {
    const { page, settled, problems } = await open();
    await page.getByRole("link", { name: "Examples" }).press("Enter");
    const card = page.locator('[data-example="tex-units"]');
    await card.locator("img").waitFor();
    const names = await page
      .locator(".card")
      .evaluateAll((cards) => cards.map(({ dataset }) => `${dataset.example}.json`));
    const isDocument = (name) =>
      name.endsWith(".json") && JSON.parse(readFileSync(`examples/${name}`, "utf8")).type;
    expect(names.sort()).toEqual(readdirSync("examples").filter(isDocument).sort());
    await card.press("Enter");
    expect(await page.getByRole("textbox", { name: "Preamble" }).innerText()).toContain("siunitx");
    await settled();
    expect(await problems()).toEqual([]);
    await page.getByRole("textbox", { name: "Source" }).press("Tab");
    expect(await page.locator(":focus").innerText()).toBe("Preamble");
  });

  test("starts with drafts that compile, and fits a narrow screen in every view", async () => {
    const { page, choose, problems } = await open({
      viewport: { width: 320, height: 640 },
      colorScheme: "dark",
    });
    const overflow = () =>
      page
        .locator("html, .view:visible, .pane:visible")
        .evaluateAll((all) => all.filter((each) => each.scrollWidth > each.clientWidth).length);
    for (const language of ["Typst", "JSON", "TeX"]) {
      await choose(language);
      expect([await problems(), await overflow()]).toEqual([[], 0]);
    }
    for (const [name, content] of [
      ["Annotate", "#board"],
      ["Examples", ".card img"],
    ]) {
      await page.getByRole("link", { name }).click();
      await page.locator(content).first().waitFor();
      expect(await overflow()).toBe(0);
    }
  });
});
