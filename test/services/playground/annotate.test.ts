import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { FEW_ENGINES } from "../../support/engines.js";
import { useBrowser } from "../../support/browser.js";
import { decode, extent, isRed, pdfText } from "../../support/pixels.js";
import { useService } from "../../support/service.js";
import { missing } from "../../support/tools.js";
import { visit } from "./page.js";

/** The text sticks out on the left once it is typeset, which moves the figure on its canvas. */
const FIGURE = `<svg xmlns="http://www.w3.org/2000/svg" width="400" height="300" viewBox="10 10 200 150">
  <script>window.ran = true</script><text x="20" y="30" font-size="8" text-anchor="end">$x+y+z$</text></svg>`;

describe.skipIf(missing("chromium", "pdflatex", "pdftotext"))("annotating", () => {
  const service = useService(FEW_ENGINES);
  const newPage = useBrowser();

  async function open() {
    const playground = await visit(await newPage(), `${service.url()}/#annotate`);
    const { page, settled } = playground;
    async function drop(name, bytes) {
      const dataTransfer = await page.evaluateHandle(
        (file) => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([new Uint8Array(file.bytes)], file.name));
          return transfer;
        },
        { name, bytes: [...Buffer.from(bytes)] },
      );
      await page.dispatchEvent("#board", "drop", { dataTransfer });
      await settled();
    }
    const overlay = async () => JSON.parse(String((await playground.download("Overlay JSON")).bytes));
    return { ...playground, drop, overlay };
  }

  test("a label that is clicked, dragged and turned is exported where it was shown", async () => {
    const { page, drop, settled, choose, download, overlay } = await open();
    await drop("plot.svg", FIGURE);
    await page.getByLabel("Replace text").selectOption("math");
    await settled();
    const layer = (await page.locator(".layer").boundingBox())!;
    const at = (x, y): [number, number] => [layer.x + x * layer.width, layer.y + (1 - y) * layer.height];
    const drag = async (from, to) => {
      await page.mouse.move(...from);
      await page.mouse.down();
      await page.mouse.move(...to, { steps: 3 });
      await page.mouse.up();
    };
    await page.mouse.click(...at(0.25, 0.25));
    await page.keyboard.insertText("Lop\\rule{30pt}{2pt}");
    await page.getByLabel("Colour").fill("#ff0000");
    await page.getByLabel("Size, pt").fill("24");
    await settled();
    await drag(at(0.25, 0.25), at(0.6, 0.5));
    const knob = (await page.locator(".knob").boundingBox())!;
    const [x, y] = at(0.6, 0.5);
    await drag([knob.x + knob.width / 2, knob.y + knob.height / 2], [x - 100, y - 100]);

    const document = await overlay();
    expect(document).toMatchObject({
      base: { contents: FIGURE },
      replace_text: true,
      labels: [
        { position: [expect.closeTo(0.6, 2), expect.closeTo(0.5, 2)], rotation: "45deg", fontsize: 24 },
      ],
    });
    await choose("PNG");
    const { name, bytes } = await download();
    expect(name).toBe("plot-labelled.png");
    expect(bytes).toEqual(await service.render(document, "png"));
    const { width, origin } = await service.compile(document);
    expect(origin[0]).toBeGreaterThan(10);
    const clip = (await page.locator("#board .sheet").boundingBox())!;
    const shown = extent(await decode(await page.screenshot({ clip })), clip.width / width, isRed)!;
    const exported = extent(await decode(bytes), 2, isRed)!;
    for (const edge of ["left", "top", "right", "bottom"])
      expect(Math.abs(shown[edge] - exported[edge])).toBeLessThan(1.5);
    expect(await page.evaluate("window.ran")).toBeUndefined();
  });

  test("labels are added, moved, turned and removed by keyboard, and a bad one is named", async () => {
    const { page, drop, settled, button, overlay, problems } = await open();
    const create = { width: 400, height: 200, channels: 3, background: "white" } as const;
    await drop("photo.png", await sharp({ create }).withDensity(72).png().toBuffer());
    for (const text of ["kept", "$\\alpah$"]) {
      await button("Add label").press("Enter");
      await page.keyboard.insertText(text);
      await page.keyboard.press("Enter");
    }
    await settled();
    expect(await problems()).toEqual([expect.stringMatching(/Label 2[^]*\\alpah/)]);
    for (const key of ["Delete", "Shift+ArrowRight", "ArrowDown", "ArrowDown", "Shift+BracketLeft", "]"])
      await page.keyboard.press(key);
    expect(await problems()).toEqual([]);
    expect((await overlay()).labels).toEqual([
      { tex: "kept", position: [0.525, 0.49], space: "relative", rotation: "14deg" },
    ]);
    await button("Open in the editor").press("Enter");
    expect(await page.getByRole("textbox", { name: "Source" }).innerText()).toContain('"kept"');
  });

  test("takes a page of a PDF, and keeps it when the next file does not open", async () => {
    const { page, drop, settled, button, choose, download, problems } = await open();
    const contents = "#set page(width: 200pt, height: 100pt)\none #pagebreak() two";
    await drop(
      "paper.pdf",
      await service.render({ type: "typst", contents, add_defaults: false, crop: false }, "pdf"),
    );
    await page.locator("#base-page").selectOption("2");
    await settled();
    await button("Add label").click();
    await page.keyboard.insertText("mine");
    await drop("broken.pdf", "%PDF-1.4 and no more");
    expect(await problems()).toEqual([expect.stringContaining("PDF")]);
    await choose("PDF");
    expect(pdfText((await download()).bytes).split(/\s+/)).toEqual(["two", "mine"]);
  });

  test("offers a sample, and opens a figure whose text cannot be replaced", async () => {
    const { page, button, problems, drop } = await open();
    await button("Try a sample").click();
    await page.locator("#board .sheet").waitFor();
    expect([await problems(), await button("Add label").isEnabled()]).toEqual([[], true]);
    await page.getByLabel("Replace text").selectOption("math");
    await drop("bad.svg", FIGURE.replace("x+y+z", "\\alpah"));
    expect(await problems()).toEqual([expect.stringContaining("\\alpah")]);
    const { width, height } = (await page.locator(".layer").boundingBox())!;
    expect(width / height).toBeCloseTo(4 / 3);
  });
});
