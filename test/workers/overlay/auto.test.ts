import { describe, expect, test } from "vitest";
import { renderPixels } from "../../support/pixels.js";
import { useService } from "../../support/service.js";
import { missing } from "../../support/tools.js";
import { block, dots, gapOf, image, overlappingPairs, overlaps, overlay, scatter, svg } from "./pictures.js";

const service = useService();
const BAR = block(20, 10, "red");
const auto = (fields) => ({ tex: BAR, placement: "auto", ...fields });

test.skipIf(missing("pdflatex"))(
  "200 labels keep off each other, the points and the edge, and stay near",
  async () => {
    const positions = scatter(200, 600, 450);
    const tex = positions.map((_, index) => `$p_{${index}}$`);
    const handle = await service.compile(
      overlay([auto({ tex, positions })], { base: svg(600, 450, dots(positions)) }),
    );
    const { placements } = handle;
    expect(handle).toMatchObject({ width: 600, height: 450, warnings: [] });
    expect(overlappingPairs(placements)).toEqual([]);
    expect(
      Math.min(...placements.flatMap((box) => positions.map((point) => gapOf(box, point)))),
    ).toBeGreaterThanOrEqual(2);
    const gaps = placements.map((box, index) => gapOf(box, positions[index]));
    expect(Math.max(...gaps)).toBeLessThan(40);
    expect(gaps.filter((gap) => gap > 8).length).toBeLessThan(20);
    expect(placements.map(({ leader }) => leader === true)).toEqual(gaps.map((gap) => gap > 8));
  },
);

test("the offsets and leaders in placements give the same picture by hand", async () => {
  const positions = scatter(14, 40, 40).map(([x, y]) => [x + 80, y + 30]);
  const style = { rotation: 0.2, halo: 1, align: ["left", "center"], strokewidth: 0.5, padding: 1 };
  const automatic = overlay([auto({ positions, ...style })]);
  const { placements } = await service.compile(automatic);
  expect(placements.some(({ leader }) => leader)).toBe(true);
  const pinned = overlay(
    placements.map(({ offset, leader }, index) => ({
      tex: BAR,
      position: positions[index],
      ...style,
      offset,
      leader,
    })),
  );
  const [first, second] = await Promise.all(
    [automatic, pinned].map((each) => renderPixels(service, each, "png", 2)),
  );
  expect(first.data.equals(second.data)).toBe(true);
});

test("a label goes round fixed labels, and stays on the side it was given if that is free", async () => {
  const fixed = { tex: block(40, 60), position: [125, 50] };
  const given = { align: ["center", "top"], offset: [0, -4] };
  const { placements } = await service.compile(
    overlay([auto({ position: [100, 50] }), fixed, auto({ position: [30, 50], ...given })]),
  );
  expect(overlappingPairs(placements)).toEqual([]);
  expect(placements.slice(1)).toMatchObject([
    { x: 105, y: 20 },
    { x: 20, y: 54, offset: [0, -4] },
  ]);
});

test("higher priority gets the nearest place, whatever the order", async () => {
  const positions = Array.from({ length: 12 }, () => [100, 50]);
  for (const winner of [0, 7, 11]) {
    const priority = positions.map((_, index) => Number(index === winner));
    const { placements } = await service.compile(overlay([auto({ positions, priority })]));
    expect(overlappingPairs(placements)).toEqual([]);
    expect(placements[winner]).toMatchObject({ x: 102, y: 45 });
  }
});

test("with too little room every label is still drawn, and each overlap has a warning", async () => {
  const positions = scatter(40, 80, 50);
  const { placements, warnings, width } = await service.compile(
    overlay([auto({ positions })], { base: svg(80, 50) }),
  );
  const warned = new Set(warnings.map(({ pointer }) => Number(pointer.split("/").at(-1))));
  const pairs = overlappingPairs(placements);
  expect([width, placements.filter((box) => box.width === 20).length]).toEqual([80, 40]);
  expect(pairs.length).toBeGreaterThan(0);
  expect(
    pairs.filter((pair) => !pair.some((index) => warned.has(index) && placements[index].overlaps)),
  ).toEqual([]);
});

test("a label too large for the canvas, or whose point is off it, has a warning", async () => {
  const labels = [
    auto({ position: [100, 50], width: 300, height: 5, aspect: "stretch" }),
    auto({ position: [100, 160] }),
  ];
  const { warnings } = await service.compile(overlay(labels));
  expect(warnings.map(({ message }) => message)).toEqual([
    expect.stringContaining("sticks out"),
    expect.stringContaining("outside the figure"),
  ]);
});

describe("ink", () => {
  const rect = (fill, x = 0, y = 0, width = 200, height = 100) =>
    `<rect x="${x}" y="${y}" width="${width}" height="${height}" fill="${fill}"/>`;
  const rule = (stroke, width) =>
    `<path d="M110 12V88M20 50H180" stroke="${stroke}" stroke-width="${width}"/>`;
  /** Right of its point is where a label goes when nothing is there. */
  const FIRST = { x: 102, y: 45, width: 20, height: 10 };
  const placed = async (base, fields = {}) =>
    service.compile(overlay([auto({ position: [100, 50], ...fields })], { base }));

  test.each([
    ["tinted paper", rect("#fdf0d0")],
    ["dark paper", rect("#202030")],
    ["a grey panel with a white grid", rect("white") + rect("#e5e5e5", 10, 10, 180, 80) + rule("white", 1)],
    [
      "a dark panel with marks",
      rect("white") + rect("#102040", 10, 10, 180, 80) + dots(scatter(12, 80, 80), "yellow"),
    ],
    ["grey grid lines", rule("#b0b0b0", 0.8)],
    [
      "a smooth gradient",
      `<linearGradient id="g"><stop stop-color="navy"/><stop offset="1" stop-color="gold"/></linearGradient>${rect("url(#g)")}`,
    ],
  ])("is not %s", async (_, body) => {
    expect(await placed(svg(200, 100, body))).toMatchObject({ placements: [FIRST], warnings: [] });
  });

  const MARK = { x: 109.75, y: 30, width: 0.5, height: 40 };
  test.each([
    ["a black hairline", rect("black", 109.75, 30, 0.5, 40)],
    ["a pale coloured line", rect("#aec7e8", 109, 30, 1.5, 40)],
    ["a pale grey bar", rect("#c8c8c8", 106, 30, 10, 40)],
    ["a white line on dark paper", rect("#202030") + rect("white", 109.5, 30, 1, 40)],
    ["a block that covers most of the figure", rect("black", 80, 0, 120, 100)],
  ])("is %s", async (_, body) => {
    const { placements, warnings } = await placed(svg(200, 100, body));
    expect([overlaps(placements[0], MARK), warnings]).toEqual([false, []]);
  });

  test("is found in a JPEG", async () => {
    const markup = `<svg xmlns="http://www.w3.org/2000/svg" width="200" height="100">${rect("white")}${rect("teal", 104, 0, 60, 100)}</svg>`;
    const { placements, warnings } = await placed(await image(markup, "jpeg"));
    expect(placements[0].x + placements[0].width).toBeLessThanOrEqual(104 * 0.75);
    expect(warnings).toEqual([]);
  });

  test("that cannot be escaped is a warning, unless avoid_ink is off", async () => {
    const stripes = Array.from({ length: 40 }, (_, index) => rect("black", 5 * index, 0, 1, 100)).join("");
    const base = svg(200, 100, stripes);
    expect(await placed(base)).toMatchObject({
      placements: [{ overlaps: true }],
      warnings: [{ message: expect.stringContaining("ink") }],
    });
    expect(await placed(base, { avoid_ink: false })).toMatchObject({ placements: [FIRST], warnings: [] });
  });
});
