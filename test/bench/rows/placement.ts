/** Labels that place themselves, beside vega-label on the same points and label sizes. */
import assert from "node:assert/strict";
import * as vega from "vega";
import { label as Label } from "vega-label";
import { arrange } from "../../../workers/overlay/auto/arrange.js";
import { dots, overlappingPairs, scatter, svg } from "../../workers/overlay/pictures.js";
import type { Bench, Row, Server } from "../harness.js";
import { figure, median, ms, timed } from "../harness.js";

const FONTSIZE = 10;
const widthOf = (text: string) => 5.5 * text.length;

/** `count` points at the density of 200 on 600 by 450 pt. */
function plotOf(count: number, seed = 1) {
  const [width, height] = [600, 450].map((side) => Math.round(side * Math.sqrt(count / 200)));
  const points = scatter(count, width, height, seed);
  return { width, height, points, names: points.map((_, index) => `p${100 + (index % 200)}`) };
}

type Plot = ReturnType<typeof plotOf>;

function ours({ width, height, points, names }: Plot) {
  const requests = points.map(([x, y], index) => {
    const size = { width: widthOf(names[index]), height: FONTSIZE };
    const box = { x: x - size.width / 2, y: y - size.height / 2, ...size };
    return { point: [x, y] as const, box, priority: 0, avoidsInk: true, tethered: false };
  });
  const obstacles = {
    bounds: { x: 0, y: 0, width, height },
    ink: undefined,
    boxes: [],
    lines: [],
    points: [],
  };
  const start = performance.now();
  const choices = arrange(requests, obstacles);
  const time = performance.now() - start;
  const placed = choices.filter(({ fault }) => !fault).map(({ box }) => box);
  assert.deepEqual(overlappingPairs(placed), []);
  return { time, placed: placed.length };
}

/** Only the label transform is timed, not the chart round it. */
async function theirs({ width, height, points, names }: Plot) {
  const { textMetrics } = vega as any;
  const [{ transform }, measure] = [Label.prototype, textMetrics.width];
  let time = 0;
  textMetrics.width = (_, text) => widthOf(text);
  Label.prototype.transform = function (...args) {
    const start = performance.now();
    const pulse = transform.apply(this, args);
    time += performance.now() - start;
    return pulse;
  };
  const enter = {
    x: { field: "x" },
    y: { field: "y" },
    text: { field: "name" },
    fontSize: { value: FONTSIZE },
  };
  const spec: vega.Spec = {
    data: [{ name: "points", values: points.map(([x, y], index) => ({ x, y, name: names[index] })) }],
    marks: [
      {
        type: "text",
        name: "labels",
        from: { data: "points" },
        encode: { enter },
        transform: [{ type: "label", size: [width, height], offset: [2] }],
      },
    ],
  };
  const view = await new vega.View(vega.parse(spec), { renderer: "none" }).runAsync();
  [Label.prototype.transform, textMetrics.width] = [transform, measure];
  return { time, placed: view.data("labels").filter(({ opacity }) => opacity > 0).length };
}

/** The whole request on points not seen before: reading the base, finding its ink, placing and storing. */
async function overHttp(server: Server, { width, height, points, names }: Plot) {
  const label = { tex: names, positions: points, placement: "auto", fontsize: FONTSIZE };
  const document = { type: "Overlay", base: svg(width, height, dots(points)), labels: [label] };
  let handle;
  const time = await timed(async () => {
    handle = JSON.parse((await server.post("/v1/documents", document)).body.toString());
  });
  assert.deepEqual(
    [handle.placements.length, handle.warnings, overlappingPairs(handle.placements)],
    [points.length, [], []],
  );
  return { time, placed: points.length };
}

/** For 200 and for 2,000 labels: the median time after as many runs to warm up, and the labels placed. */
async function measured(
  run: (plot: Plot) => ReturnType<typeof ours> | ReturnType<typeof theirs>,
  runs: number,
) {
  const results: ReturnType<typeof ours>[][] = [[], []];
  for (let seed = 1; seed <= 2 * runs; seed++) {
    for (const [index, count] of [200, 2000].entries()) results[index].push(await run(plotOf(count, seed)));
  }
  return results.map((all) => ({
    time: median(all.slice(runs).map(({ time }) => time)),
    placed: median(all.slice(runs).map(({ placed }) => placed)),
  }));
}

function growth(work: string, [few, many]: { time: number }[]): Row {
  const ratio = many.time / few.time;
  const result = `${figure(ratio)} times as long`;
  return {
    work,
    ours: ms(many.time),
    peer: "200 labels",
    theirs: ms(few.time),
    result,
    target: "about 10, at most 13",
    met: ratio <= 13,
  };
}

export default async function (bench: Bench): Promise<Row[]> {
  const [own, peer] = [await measured(ours, 7), await measured(theirs, 7)];
  const server = await bench.serve();
  const whole = await measured((plot) => overHttp(server, plot), 3);
  const beside = [200, 2000].map((count, index): Row => ({
    work: `Place ${count.toLocaleString("en")} labels`,
    ours: ms(own[index].time),
    peer: "vega-label",
    theirs: ms(peer[index].time),
    result: `${own[index].placed} placed, against ${peer[index].placed}`,
    target: "all, none overlapping",
    met: own[index].placed === count,
  }));
  return [...beside, growth("Place 2,000 labels", own), growth("Overlay of 2,000 labels, over HTTP", whole)];
}
