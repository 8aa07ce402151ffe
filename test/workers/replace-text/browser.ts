/** Chromium, as the maker of charts and as the judge of where text stands. */
import { transformBox } from "../../../model/geometry.js";

/** A label whose box is known without TeX: two em wide and half an em high, on the baseline. */
const BAR = "\\rule{24bp}{6bp}";

/** Each visible one-line text, with the box in pt that BAR has on its anchor and baseline. */
async function barsByChromium(newPage, svg) {
  const page = await newPage({ offline: true });
  await page.setContent(`<body style="margin:0"></body>`);
  const texts = await page.evaluate(
    (source) => {
      const parsed = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
      const root = document.body.appendChild(document.importNode(parsed, true));
      const frame = root.getBoundingClientRect();
      return [...root.querySelectorAll("text")].flatMap((text) => {
        const count = text.getNumberOfChars();
        const words = [...text.childNodes].filter((node) => node.nodeName !== "title");
        const content = words.map((node) => node.textContent).join("");
        const holder = [...text.querySelectorAll("tspan")].find((span) => span.textContent.trim()) ?? text;
        const style = getComputedStyle(holder);
        if (count === 0 || !content.trim() || style.visibility !== "visible") return [];
        const [start, end] = [text.getStartPositionOfChar(0), text.getEndPositionOfChar(count - 1)];
        // These positions leave out the baseline's alignment, which shows in how far it moves a glyph's cell.
        const top = text.getExtentOfChar(0).y;
        const plain = "dominant-baseline: alphabetic; alignment-baseline: auto; baseline-shift: 0";
        for (const each of [text, holder]) each.style.cssText += plain;
        const drop = top - text.getExtentOfChar(0).y;
        const { a, b, c, d, e, f } = text.getScreenCTM();
        return {
          text: content.replace(/\s+/g, " ").trim(),
          oneLine: Math.abs(start.y - end.y) < 0.01 && getComputedStyle(text).opacity !== "0",
          share: ["start", "middle", "end"].indexOf(style.textAnchor) / 2,
          em: parseFloat(style.fontSize),
          ends: [start.x, end.x],
          y: text.getStartPositionOfChar(0).y + drop,
          matrix: [a, b, c, d, e - frame.x, f - frame.y].map((value) => 0.75 * value),
        };
      });
    },
    // Vega-Lite reads the "\b" of a title as a control character in its descriptions, which XML forbids.
    svg.replaceAll("\b", ""),
  );
  await page.close();
  return texts
    .filter(({ oneLine }) => oneLine)
    .map(({ text, share, em, ends: [from, to], y, matrix }) => {
      const x = from + share * (to - from) - share * 2 * em;
      return { text, box: transformBox(matrix, { x, y: y - em / 2, width: 2 * em, height: em / 2 }) };
    });
}

/** For each text, how far in pt the service puts BAR from where Chromium says that it belongs. */
export async function anchorErrors(service, newPage, svg) {
  const bars = await barsByChromium(newPage, svg);
  const { placements, origin } = await service.compile({
    type: "Overlay",
    base: { type: "svg", contents: svg },
    replace_text: Object.fromEntries(bars.map(({ text }) => [text, BAR])),
  });
  const errors = bars.map(({ text, box }, index) => {
    const { x, y, width, height } = placements[index] ?? {};
    const gaps = [x - origin[0] - box.x, y - origin[1] - box.y, width - box.width, height - box.height];
    return { text, error: Math.max(...gaps.map(Math.abs)) };
  });
  return { errors, placed: placements.length };
}
