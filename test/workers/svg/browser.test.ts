/** Chromium says what an SVG looks like, and whether one runs or loads anything. */
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import sharp from "sharp";
import { describe, expect, onTestFinished, test } from "vitest";
import type { Svg } from "../../../model/drawing.js";
import { inlineSvg } from "../../../workers/svg/inline.js";
import { svgToPdf } from "../../../workers/svg/to-pdf.js";
import { usePage } from "../../support/browser.js";
import { poppler } from "../../support/pixels.js";
import { missing } from "../../support/tools.js";
import { dataUrl, difference, pixelsOf, read, settings, svg } from "./drawn.js";

const cells = sharp(Buffer.from([255, 0, 0, 0, 0, 255, 0, 0, 255, 255, 0, 0]), {
  raw: { width: 2, height: 2, channels: 3 },
});
const png = dataUrl("image/png", await cells.clone().png().toBuffer());
const webp = dataUrl("image/webp", await cells.clone().webp({ lossless: true }).toBuffer());
const box = (attributes: string, x = 10) => `<rect x="${x}" y="20" width="50" height="60" ${attributes}/>`;
const text = (body: string) => `<g font-family="DejaVu Sans" font-size="24">${body}</g>`;
const picture = svg(
  text('<rect width="30" height="20" id="a"/><text y="45">in</text>'),
  'width="50" height="50"',
);

const FIGURES: Record<string, string> = {
  cascade: `<style>#a { fill: blue } g > .b { fill: var(--c, red) } .b { fill: gray } :root { --c: oklch(60% .2 140) }
    [data-k] { fill: light-dark(orange, black) !important } @media print { rect { display: none } }</style>
    <g>${box('id="a" class="b"')}${box('class="b" fill="red"', 70)}${box('data-k="" style="fill:red"', 130)}</g>`,
  "CSS transforms": `${box('style="transform: rotate(.1turn); transform-box: fill-box; transform-origin: center"')}
    ${box('style="transform: translate(50%, 2mm) scale(.5)"')}`,
  "CSS transforms in em": `<g style="font-size: 20px"><rect width="30" height="30" font-size="200%"
    style="transform: translate(1em, .5em) rotate(90deg); transform-origin: .5em .5em"/></g>
    <g style="transform: scale(.5); transform-box: fill-box; transform-origin: center">
    <rect x="50%" width="4em" height="4em" style="translate: 20px 30px"/></g>`,
  "lengths in em": `<rect width="2em" height="2em"/><g font-size="20">
    <svg x="2em" y="1em" width="2em" height="3em">${box("")}</svg>
    <image href="${png}" x="5em" width="25%" style="image-rendering: pixelated"/>
    <path d="M50 40H100" transform="scale(2)" stroke="red" stroke-width="1em" vector-effect="non-scaling-stroke"/></g>`,
  "a curve turned about its centre": `<path d="M60 20C60 100 140 100 140 20"
    style="transform: rotate(180deg); transform-box: fill-box; transform-origin: center"/>`,
  // At this size the ascent and the descent are whole pixels, to which Chromium rounds them.
  "text turned about its own box": text(`<style>text { font-size: 26px }</style><text x="20" y="40"
    style="transform: rotate(180deg); transform-box: fill-box; transform-origin: center">Upside</text>
    <g style="transform: translate(100%, 50%); transform-box: fill-box"><text x="60" y="70" text-anchor="end">by</text></g>`),
  "lengths in rem": `<style>:root { font-size: 2rem }</style><g font-size="5"><rect x="1rem" width="30" height="1.5rem"/>
    <path d="M100 0V60" style="stroke: red; stroke-width: .5rem; transform: translate(2rem, 1rem)"/></g>`,
  "the font shorthand": `<style>text { font: italic bold 18pt/2 "DejaVu Serif", serif; text-transform: uppercase }</style>
    <text x="10" y="50">Flux <tspan style="font-size: smaller" dy="20">in</tspan></text>`,
  "mixed faces":
    text(`<text x="100" y="50" text-anchor="middle">fit <tspan font-family="DejaVu Sans Mono">office</tspan>
    <tspan x="100" dy="1.2em" font-weight="bold">line</tspan></text>`),
  baselines: text(`<g dominant-baseline="hanging"><g><text x="10" y="10">Top</text></g></g>
    <text x="70" y="60" baseline-shift="-20">Low</text><text x="130" y="50" alignment-baseline="middle">Mid</text>`),
  scripts: text(`<text x="10" y="50">H<tspan baseline-shift="sub">22</tspan>O</text>
    <text x="110" y="50" baseline-shift="super">Up</text>`),
  "text lengths and small capitals": text(`<text x="10" y="30" textLength="170">wide</text>
    <text x="10" y="70" font-variant="small-caps">Small</text>`),
  "text brought in by use": `<defs><text id="t" y="50">Used</text></defs>
    <use href="#t" x="20" font-family="DejaVu Serif" font-weight="bold" font-size="40" fill="green"/>`,
  markers: `<marker id="m" orient="auto-start-reverse" viewBox="0 0 10 10" refX="5" refY="5" markerWidth="5" markerHeight="5">
    <path d="M0 0 10 5 0 10z" fill="context-stroke"/></marker>
    <path d="M30 50H170" stroke="red" stroke-width="8" marker-start="url(#m)" marker-end="url(#m)"/>`,
  "masks of both types": `<mask id="a" style="mask-type: alpha"><circle cx="35" cy="50" r="25"/></mask>
    <mask id="b">${box('fill="white"', 100)}<circle cx="125" cy="50" r="15"/></mask>
    ${box('mask="url(#a)"')}${box('mask="url(#b)"', 100)}`,
  "a stroke that does not scale": `<path d="M1 5H19" transform="scale(10)" stroke="red" stroke-width="6" vector-effect="non-scaling-stroke"/>`,
  "raster images": `<g style="image-rendering: pixelated"><image href="${png}" width="100" height="100"/>
    <image href="${webp}" x="100" width="100"/></g>`,
  "an SVG image": `<g fill="red" stroke="red"><image id="a" href="${dataUrl("image/svg+xml", picture)}" width="200" height="100"/></g>`,
  "symbols and inner viewports": `<symbol id="s" viewBox="0 0 2 2"><circle cx="1" cy="1" r="1.2" fill="currentColor"/></symbol>
    <use href="#s" width="80" height="80" color="teal"/><svg x="50%" width="40" height="50" opacity=".5">${box("")}</svg>`,
  "CSS filters": `${box('style="filter: drop-shadow(12px 9px 1px red)"')}${box('style="filter: blur(1px)"', 120)}`,
  "dashes that count in a path's own length": `<g fill="none" stroke="red" stroke-width="9" stroke-dasharray="1">
    <path d="M10 10H190" pathLength="7"/><circle cx="50" cy="60" r="30" pathLength="4" stroke-dashoffset=".5"/>
    <rect x="110" y="35" width="70" height="50" pathLength="5"/></g>`,
  "gradients and blending": `<linearGradient id="g"><stop stop-color="red"/><stop offset="1" stop-color="#00f8"/></linearGradient>
    ${box('fill="url(#g)"')}${box('fill="lime" style="mix-blend-mode: multiply"', 40)}${text('<text x="100" y="50" fill="url(#g)">Hue</text>')}`,
};

describe.skipIf(missing("chromium"))("in Chromium", () => {
  const page = usePage({ viewport: { width: 200, height: 100 } });

  const embed = (item: Svg, ink = "currentColor", idPrefix = "p-") =>
    `<svg style="position:absolute" width="200" height="100" viewBox="0 0 150 75">${inlineSvg(item, { idPrefix, ink })}</svg>`;
  const show = async (html: string) => {
    await page().setContent(`<body style="margin:0">${html}`);
    return page().screenshot();
  };
  const original = (source: string) => show(`<img src="${dataUrl("image/svg+xml", source)}">`);

  test.each(Object.entries(FIGURES))("every format shows %s as the original does", async (_, body) => {
    const { item, warnings } = await read(svg(body));
    const expected = await original(svg(body));
    const pdf = await svgToPdf(item, "#000000", settings);
    expect(warnings).toEqual([]);
    expect.soft(await difference(expected, await show(embed(item))), "inline").toBeLessThan(0.002);
    expect.soft(await difference(expected, (await pixelsOf(item)).png), "raster").toBeLessThan(0.006);
    const printed = poppler("pdftoppm", ["-png", "-r", "384"], pdf);
    expect.soft(await difference(expected, printed), "PDF").toBeLessThan(0.006);
  });

  test("ink replaces black alone, and leaves masks as they are", async () => {
    const figure = (black: string) =>
      svg(`<mask id="m">${box('fill="white"')}<circle cx="35" cy="50" r="15"/></mask>${box(`mask="url(#m)" ${black}`)}
        <g color="red">${box(`${black} stroke="currentColor" stroke-width="8"`, 70)}</g>
        ${box(`fill="blue" stroke="${black ? "lime" : "black"}" stroke-width="8"`, 135)}`);
    const { item } = await read(figure(""));
    const expected = await original(figure('fill="lime"'));
    for (const shown of [
      await show(embed(item, "#00ff00")),
      await show(`<div style="color:lime">${embed(item)}</div>`),
      (await pixelsOf(item, "#00ff00")).png,
    ])
      expect(await difference(expected, shown)).toBe(0);
  });

  test("two figures with the same ids and classes share a page", async () => {
    const body = (colour: string, x: number, name: string) =>
      `<style>.${name} { fill: url(#${name}) }</style><linearGradient id="${name}"><stop stop-color="${colour}"/></linearGradient>${box(`class="${name}"`, x)}`;
    const [red, blue] = [await read(svg(body("red", 10, "a"))), await read(svg(body("blue", 100, "a")))];
    const shown = await show(embed(red.item, "#000000", "one-") + embed(blue.item, "#000000", "two-"));
    expect(await difference(await original(svg(body("red", 10, "a") + body("blue", 100, "b"))), shown)).toBe(
      0,
    );
  });

  test("nothing runs, and nothing is loaded from a site or a file", async () => {
    const requests: string[] = [];
    const listener = createServer((request, response) => response.end(void requests.push(request.url!)));
    await new Promise<void>((resolve) => listener.listen(0, "127.0.0.1", resolve));
    const folder = mkdtempSync(join(tmpdir(), "canary-"));
    onTestFinished(() => {
      listener.close();
      rmSync(folder, { recursive: true });
    });
    const url = `http://127.0.0.1:${(listener.address() as AddressInfo).port}/canary`;
    const file = join(folder, "canary.png");
    await cells.clone().png().toFile(file);

    const run = `fetch('${url}')`;
    const body = `<script>${run}</script><g onload="${run}"/><a href="java&#9;script:${run}"><g/></a>
      <style>@import "${url}"; g { fill: u\\72l(${url}); mask: image-set("${url}" 1x); cursor: url(${url}), auto }
      @font-face { font-family: f; src: url(${url}) }</style><text font-family="f, ';fill:url(${url})'"> </text>
      <image href="${url}" onerror="${run}"/><image xlink:href="${file}" width="200" height="100"/>
      <g xml:base="${url}" style="--u: url(${url}); filter: var(--u)" clip-path="url(${url}#c)"><use href="${url}#u"/></g>
      <filter><feImage href="${url}"/></filter><g><set attributeName="href" to="${url}"/></g>
      <desc><![CDATA[</desc><img src="${url}">]]><img src="${url}"/></desc>
      <foreignObject><iframe xmlns="http://www.w3.org/1999/xhtml" src="${url}"/></foreignObject>`;
    const nested = `<image href="${dataUrl("image/png", svg(body))}" width="200" height="100"/>`;
    const doctype = `<!DOCTYPE svg [<!ENTITY file SYSTEM "file://${file}">]>`;
    const { item, warnings, said } = await read(doctype + svg(`${body}${nested}<text>&file;</text>`));

    const blank = await show("");
    expect(await difference(blank, await show(embed(item)))).toBe(0);
    expect(await difference(blank, (await pixelsOf(item)).png)).toBe(0);
    const pdf = await svgToPdf(item, "#000000", settings);
    expect(await difference(blank, poppler("pdftoppm", ["-png"], pdf))).toBe(0);
    expect(requests).toEqual([]);
    expect(item.markup).not.toMatch(/<(script|style|img|iframe|set|a)\b|\bon\w+=|url\(|href=|data:/);
    expect(said).toMatch(/Scripts[^]*Animation/);
    expect(said).toContain("References to other files");
    expect(new Set(warnings.map(({ hint }) => hint)).size).toBe(warnings.length);

    // The listener does hear the file as it was sent.
    await show(svg(body));
    expect(requests).not.toEqual([]);
  });
});
