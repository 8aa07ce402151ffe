import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { difference, extent, renderPixels } from "./support/pixels.js";
import { useService } from "./support/service.js";
import { missing } from "./support/tools.js";

const service = useService();
const files = readdirSync("examples").filter((name) => name.endsWith(".json"));

// A batch stands for its first document, as in the gallery.
const examples = files.map((file) => {
  const example = JSON.parse(readFileSync(`examples/${file}`, "utf8"));
  return [file, example.documents?.[0] ?? example];
});

test.skipIf(missing("pdflatex", "pdftoppm")).each(examples)(
  "%s has no warning, and is the same in every format",
  async (_, document) => {
    const { hash, type, warnings } = await service.compile(document);
    expect(warnings).toEqual([]);
    // Poppler moves glyphs and rules to whole pixels, so the pixels are fine.
    const png = await renderPixels(service, { hash }, "png", 4);
    expect(extent(png, 4)?.count).toBeGreaterThan(20);
    const [pdf, svg] = await Promise.all(
      ["pdf", "svg"].map((format) => renderPixels(service, { hash }, format, 4)),
    );
    // Where a label stands is all that an Overlay is for, so it is held closer.
    const [sigma, most] = type === "Overlay" ? [2, 0.02] : [3, 0.03];
    expect(await difference(png, pdf, sigma), "pdf").toBeLessThan(most);
    expect(await difference(png, svg, sigma), "svg").toBeLessThan(most);
    if (type === "Overlay") expect(await difference(svg, pdf, sigma), "svg and pdf").toBeLessThan(most);
    const source = await (await service.request(`/v1/documents/${hash}/source`)).json();
    expect((await service.compile(source)).hash).toBe(hash);
  },
);

test("the gallery pictures every example; `npm run gallery` mends it", () => {
  const page = readFileSync("docs/gallery.md", "utf8");
  const pictured = (file) =>
    page.includes(`examples/${file}`) && existsSync(`docs/images/gallery/${file.replace(/json$/, "png")}`);
  expect(files.filter((file) => !pictured(file))).toEqual([]);
});
