import fc from "fast-check";
import svgpath from "svgpath";
import { expect, test } from "vitest";
import { transformPoint } from "../../../model/geometry.js";
import { parseTransform } from "../../../workers/svg/geometry/transforms.js";
import { matrixToRoot } from "../../../workers/svg/geometry/viewports.js";
import { computedStyle, paintOf } from "../../../workers/svg/tree/computed.js";
import { createElement, elementsOf, serialise, Text, textOf } from "../../../workers/svg/tree/dom.js";
import { parseSvg } from "../../../workers/svg/tree/parse.js";
import { read, svg } from "./drawn.js";

const RUNS = { seed: 11, numRuns: 200 };

test("any text and attribute come back from their markup", () => {
  const holds = fc.property(fc.string(), fc.string({ unit: "grapheme" }), (value, text) => {
    const parsed = parseSvg(serialise(createElement("svg", { id: value }, [new Text(value + text)])));
    expect([parsed.attribs.id, textOf(parsed)]).toEqual([value, value + text]);
  });
  fc.assert(holds, RUNS);
});

test("transform lists move a point as svgpath moves it", () => {
  const number = fc.integer({ min: -80, max: 80 }).map((value) => value / 4);
  const call = fc
    .constantFrom(
      ["translate", 1],
      ["translate", 2],
      ["scale", 1],
      ["scale", 2],
      ["rotate", 1],
      ["rotate", 3],
      ["skewX", 1],
      ["skewY", 1],
      ["matrix", 6],
    )
    .chain(([name, count]) =>
      fc.tuple(...Array(count).fill(number)).map((values) => `${name}(${values.join(", ")})`),
    );
  const holds = fc.property(fc.array(call, { maxLength: 4 }), (calls) => {
    const expected = svgpath("M3 7")
      .transform(calls.join(" "))
      .toString()
      .slice(1)
      .split(/ |(?<!e)(?=-)/);
    transformPoint(parseTransform(calls.join(" ")), [3, 7]).forEach((value, axis) =>
      expect(value).toBeCloseTo(Number(expected[axis]), 5),
    );
  });
  fc.assert(holds, RUNS);
});

test("a damaged file is read or refused, and what is read is well formed", async () => {
  const source = `<!DOCTYPE svg [<!ENTITY a "b">]>${svg(`<style>g>.a{font:1em x;fill:var(--b,rgb(1 2 3))}</style>
    <g id="g" transform="scale(2)"><text class="a" style="stroke:url(#g)">&a;</text></g><use href="#g"/>`)}`;
  const edit = fc.tuple(fc.nat(source.length), fc.nat(6), fc.constantFrom(..."<>&\"'(){};:/\\ ", ""));
  const holds = fc.asyncProperty(fc.array(edit, { maxLength: 3 }), async (edits) => {
    const damaged = edits.reduce(
      (text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut),
      source,
    );
    const result = await read(damaged).then(
      ({ item }) => serialise(parseSvg(item.markup)) === item.markup,
      (error) => error.code === "invalid_document" || error,
    );
    expect(result).toBe(true);
  });
  await fc.assert(holds, RUNS);
});

test("sanitised markup gives each text its computed style and place", async () => {
  const { item } = await read(
    svg(`<style>g { font: bold 15pt serif; color: red } text { font-size: 150%; fill: currentColor }</style>
      <g transform="translate(10)"><svg x="5" width="20" height="20" viewBox="0 0 10 10"><text>x</text></svg></g>`),
  );
  const text = elementsOf(parseSvg(item.markup)).find(({ name }) => name === "text")!;
  expect(computedStyle(text)).toMatchObject({ "font-size": "30", "font-weight": "700" });
  expect(paintOf(computedStyle(text), "fill")).toBe("#ff0000");
  expect(transformPoint(matrixToRoot(text), [1, 1])).toEqual([17, 2]);
});
