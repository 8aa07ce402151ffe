/** Documents whose right results are known apart from the service: from TeX's own box, or from geometry. */
import { texBoxes } from "../support/tools.js";

export interface Case {
  document: unknown;
  /** In pt. */
  width?: number;
  /** The code of its error. */
  code?: string;
}

const svg = (width) => ({
  type: "svg",
  contents: `<svg xmlns="http://www.w3.org/2000/svg" width="${width}pt" height="30pt"><circle r="9"/></svg>`,
});

function page(width): Case {
  const contents = String.raw`\documentclass{article}\pagestyle{empty}\paperwidth=${width + 300}bp\pdfpagewidth=\paperwidth\begin{document}\rule{${width}bp}{9bp}\end{document}`;
  return { document: { type: "tex", contents }, width };
}

const KINDS: [share: number, make: (width: number) => Case][] = [
  [0.08, (width) => ({ document: svg(width), width })],
  [
    0.08,
    (width) => ({ document: { type: "typst", contents: `#rect(width: ${width}pt, fill: black)` }, width }),
  ],
  [
    0.03,
    (width) => ({
      document: { type: "Overlay", base: svg(width), labels: [{ tex: `${width % 7}`, position: [14, 20] }] },
      width,
    }),
  ],
  [0.01, (width) => ({ document: String.raw`$\nosuchmacro_{${width}}$`, code: "compile_error" })],
  [0.01, (width) => ({ document: { type: "tex", width }, code: "unknown_field" })],
  [0.005, page],
];

/** Mostly labels. Neighbours differ in width, so that a result in the wrong place shows. */
export function makeCases(count: number, random: () => number): Case[] {
  const cases = Array.from({ length: count }, (_, index): Case => {
    const width = 30 + index / 2;
    // The slowest kind ends the batch, so that a quick machine cannot finish it before the last kill.
    if (index >= count - 3) return page(width);
    let left = random();
    const kind = KINDS.find(([share]) => (left -= share) < 0);
    return kind?.[1](width) ?? { document: `${"m".repeat(1 + (index % 13))} $x_{${index}}$ n` };
  });
  const labels = cases.filter(({ width, code }) => !width && !code);
  texBoxes(labels.map(({ document }) => document as string)).forEach(
    ({ width }, at) => (labels[at].width = width),
  );
  return cases;
}

/** What is wrong with a handle or an `{error}`, if anything is. */
export function faultOf({ width, code }: Case, result): string | undefined {
  const right = code ? result?.error?.code === code : Math.abs(result?.width - width!) < 0.3;
  if (!right) return `wanted ${code ?? width}, got ${JSON.stringify(result)?.slice(0, 300)}`;
  const drawn = result.svg && Number(/viewBox="\S+ \S+ (\S+)/.exec(result.svg)?.[1]);
  return drawn === undefined || Math.abs(drawn - width!) < 0.3
    ? undefined
    : `its SVG is ${drawn} pt wide, not ${width}`;
}
