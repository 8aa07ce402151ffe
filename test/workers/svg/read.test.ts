import { gzipSync } from "node:zlib";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { transformPoint } from "../../../model/geometry.js";
import { dataUrl, pixelsOf, read, svg } from "./drawn.js";

const SQUARE = '<rect width="10" height="10" fill="red"/>';

describe("size", () => {
  test.each([
    ['width="640" height="480"', 480, 360],
    ['width="2in" height="25.4mm"', 144, 72],
    ['width="10em" height="3pc"', 120, 36],
    ['viewBox="5 5 400 200"', 300, 150],
    ['viewbox="0,0,400,200" width="100%" height="100%"', 300, 150],
    ['viewBox="0 0 4 2" width="100pt"', 100, 50],
    ['viewBox="0 0 4 2" height="100pt"', 200, 100],
    ['width="1" height="1" style="width: 80px; height: 40px"', 60, 30],
    ['width="80"', 60, 7.5],
    ["", 7.5, 7.5],
  ])("of %j", async (attributes, width, height) => {
    expect((await read(svg(SQUARE, attributes))).drawing).toMatchObject({ width, height, depth: 0 });
  });

  test("is measured with strokes and what lies left of the origin", async () => {
    const { drawing } = await read(svg('<circle cy="50" r="20" stroke="red" stroke-width="8"/>', ""));
    expect([drawing.width, drawing.height]).toEqual([36, 55.5]);
    expect(transformPoint(drawing.units!, [0, 0])).toEqual([18, 0]);
  });

  test("is measured to a curve, not to its control points", async () => {
    // A cubic whose two control points are level rises three quarters of the way to them.
    const { drawing } = await read(svg('<path d="M0 0C0 80 40 80 40 0"/>', ""));
    expect([drawing.width, drawing.height]).toEqual([30, 45]);
  });

  test("units follow preserveAspectRatio", async () => {
    const size = 'width="200pt" height="100pt" viewBox="10 10 50 50" preserveAspectRatio="xMaxYMin"';
    expect(transformPoint((await read(svg("", size))).drawing.units!, [10, 60])).toEqual([100, 100]);
  });
});

describe("files as tools write them", () => {
  const illustrator = `<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd" [ <!-- it's ] -->
    <!ENTITY ns "http://www.w3.org/2000/svg"><!ENTITY red "red"><!ENTITY st0 'fill:&red;;font-family:"A"'>]>
    <svg xmlns="&ns;" xmlns:i="urn:editor" width="10" height="10"><switch>
    <foreignObject requiredExtensions="urn:editor"><i:ref/></foreignObject>
    <g i:layer="yes"><rect width="10" height="10" style="&st0;"/></g></switch><i:data>x</i:data></svg>`;
  test.each([
    ["entities", illustrator],
    ["prefixes", `<s:svg xmlns:s="http://www.w3.org/2000/svg">${SQUARE.replace("<", "<s:")}</s:svg>`],
    [
      "outerHTML",
      `<svg><defs><g id="a:b">${SQUARE}</g></defs><use xlink:href="#a:b"></use><desc>&nbsp;</desc></svg>`,
    ],
    ["a late declaration", `\n  <?xml version="1.0"?>${svg(SQUARE)}`],
    ["references to nothing", svg('<rect width="9" height="9" fill="url(#a) red" filter="url(#b)"/>')],
    ["a circular use", svg(`<g id="a">${SQUARE}<use href="#a"/></g>`)],
  ])("%s", async (_, contents) => {
    const { item, warnings } = await read(contents);
    expect(warnings).toEqual([]);
    expect((await pixelsOf(item)).at(5, 5)).toEqual([255, 0, 0, 255]);
  });

  test("gzip", async () => {
    const packed = await read(gzipSync(svg(SQUARE)).toString("base64"), { encoding: "base64" });
    expect(packed.item).toEqual((await read(svg(SQUARE))).item);
  });

  const html = (text: string) =>
    `<foreignObject width="100" height="40"><div xmlns="http://www.w3.org/1999/xhtml">${text}</div></foreignObject>`;

  test("HTML keeps its scripts, underlines and colours, which a fallback lacks", async () => {
    const rich = html('H<sub>2</sub>O<sup>+</sup> <u>is</u> <font color="red">hot</font>');
    const { markup } = (await read(svg(`<switch>${rich}<text>H2O+ is hot</text></switch>`))).item;
    expect(markup).toMatch(
      /baseline-shift="-[\d.]+">2<.*baseline-shift="[\d.]+">\+<.*"underline">is<.*"#ff0000"[^>]*>hot</,
    );
  });

  test("a MathML fraction stays a quotient", async () => {
    const formula = `<math xmlns="http://www.w3.org/1998/Math/MathML"><mfrac><mrow><mi>a</mi><mo>+</mo><mn>1</mn></mrow><msqrt><mi>b</mi></msqrt></mfrac></math>`;
    expect((await read(svg(html(formula)))).drawing.alt).toBe("(a+1)/√b");
  });

  test("a fallback in the colour of its box gives way to the HTML", async () => {
    const body = `<rect width="100" height="40" fill="tan"/> <switch>${html("Seen")}<text fill="tan">Unseen</text></switch>`;
    expect((await read(svg(body))).drawing.alt).toBe("Seen");
  });

  test("a switch shows its text fallback, and not the notice", async () => {
    const notice =
      '<switch><g requiredFeatures="x"/><a href="help"><text>Text is not SVG</text></a></switch>';
    const { drawing, warnings } = await read(
      svg(`<switch>${html("Rich")}<text>Plain</text></switch>${notice}`),
    );
    expect([drawing.alt, warnings]).toEqual(["Plain", []]);
  });

  test.each([html("One<br>two"), `<switch>${html("One<br/>two")}<text>One...</text></switch>`])(
    "HTML with no whole fallback becomes text",
    async (body) => {
      const { drawing, said } = await read(svg(body));
      expect(drawing.alt).toBe("One two");
      expect(said).toContain("foreignObject");
    },
  );
});

test.each([
  [svg("<title>Flux</title><desc>by  year</desc><text>1</text>"), "Flux: by year"],
  [svg("<text>1</text>", 'aria-label="A chart"'), "A chart"],
  [svg(SQUARE), "SVG figure"],
])("the text alternative %#", async (contents, alt) => {
  expect((await read(contents)).drawing.alt).toBe(alt);
});

test("a character that no font has is named", async () => {
  expect((await read(svg("<text>é \u{10fffd}</text>"))).said).toMatch(/: "." \(U\+10FFFD\)\.$/u);
});

describe("faults", () => {
  test.each([
    ["<svg>\n<g>\n<path>\n</g></svg>", 3, "<path>"],
    ['<!DOCTYPE svg [\n]>\n<svg><rect x="', 3, "<rect>"],
    ["%PDF-1.7", 1, "no <svg>"],
    ['<svg width="0"/>', 1, "width"],
  ])("%j", async (contents, line, cause) => {
    await expect(read(contents)).rejects.toMatchObject({
      code: "invalid_document",
      message: expect.stringContaining(cause),
      diagnostics: [{ line, pointer: "/contents", hint: expect.any(String) }],
    });
  });

  test("a size past all limits names the one that a canvas has", async () => {
    await expect(read(svg("", 'width="1e9" height="9"'))).rejects.toThrow("more than 1000000 pt");
  });

  const levels = (make: (level: number) => string) =>
    Array.from({ length: 12 }, (_, i) => make(i + 1)).join("");
  const zigzag = "M0 0" + " 1 1 2 0".repeat(10);
  test.each([
    [
      "entities",
      `<!DOCTYPE svg [<!ENTITY e0 "x">${levels((i) => `<!ENTITY e${i} "${`&e${i - 1};`.repeat(9)}">`)}]><svg>&e12;</svg>`,
    ],
    ["uses", svg(levels((i) => `<g id="u${i}">${`<use href="#u${i - 1}"/>`.repeat(9)}</g>`))],
    [
      "markers",
      svg(levels((i) => `<marker id="m${i}"><path d="${zigzag}" marker-mid="url(#m${i - 1})"/></marker>`)),
    ],
    ["nesting", svg("<g>".repeat(50_000))],
  ])("a bomb of %s", async (_, contents) => {
    await expect(read(contents)).rejects.toMatchObject({ code: "too_large" });
  });

  test("a bomb of gzip", async () => {
    const packed = Buffer.concat(Array(70).fill(gzipSync(Buffer.alloc(2 ** 20, " ")))).toString("base64");
    await expect(read(packed, { encoding: "base64" })).rejects.toMatchObject({ code: "too_large" });
  });

  test("a bomb of pixels", async () => {
    const jpeg = await sharp({ create: { width: 8, height: 8, channels: 3, background: "red" } })
      .jpeg()
      .toBuffer();
    jpeg.writeUInt32BE(0x7000_7000, jpeg.indexOf(Buffer.from([0xff, 0xc0])) + 5);
    const contents = svg(`<image href="${dataUrl("image/jpeg", jpeg)}"/>`);
    await expect(read(contents)).rejects.toMatchObject({ code: "too_large" });
  });
});
