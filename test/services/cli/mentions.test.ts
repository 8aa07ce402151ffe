import fc from "fast-check";
import { expect, test } from "vitest";
import { graphicsFolders, texMentions, typstMentions } from "../../../services/cli/input/mentions.js";
import { Sources } from "../../../services/cli/input/sources.js";

const namesIn = (source) => texMentions(source).flatMap(({ names }) => names);

test.each([
  [String.raw`\input{a/b}`, "a/b.tex"],
  [String.raw`\input b `, "b.tex"],
  [String.raw`\includegraphics*[trim={1 2 3 4},width=2cm]{"my plot"}`, "my plot.pdf"],
  [String.raw`\begin{overpic}[grid]{plot}`, "plot.png"],
  [String.raw`\usepackage[x]{amsmath, mine}`, "mine.sty"],
  [String.raw`\addplot table [x=a, col sep=comma] {data/run 1.csv};`, "data/run 1.csv"],
  [String.raw`\import{parts/}{one}`, "parts/one.tex"],
  [String.raw`\fbox{\input{inner}}`, "inner.tex"],
  [String.raw`50\% \input{after}`, "after.tex"],
])("%s may mean %s", (source, name) => expect(namesIn(source)).toContain(name));

test("comments name nothing", () => {
  expect(namesIn("% \\input{a}\nb")).toEqual([]);
  expect(graphicsFolders("%\\graphicspath{{a/}}\n\\graphicspath{ {b/} {c/}}")).toEqual(["b/", "c/"]);
  expect(typstMentions('// #image("a.png")\n5" #image("b.png")').map(({ written }) => written)).toEqual([
    "b.png",
  ]);
});

test("a name is found whatever lines come before and after it", () => {
  const noise = fc.string({ unit: fc.constantFrom(...'\\{}[]%$". ab\n') });
  const found = fc.property(noise, noise, (before, after) => {
    expect(namesIn(`${before} \n\\input{x}\n${after}`)).toContain("x.tex");
    expect(typstMentions(`${before}\n"x.csv"\n${after}`).map(({ written }) => written)).toContain("x.csv");
  });
  fc.assert(found, { seed: 1 });
});

test("a pointer into JSON gives the line of its value, whatever the keys", () => {
  const located = fc.property(fc.jsonValue({ maxDepth: 2 }), fc.string(), (before, key) => {
    const json = JSON.stringify([before, { [key]: "<the one>" }], null, 1);
    const sources = new Sources();
    sources.origins.set("/base", { name: "a.json", json });
    const pointer = `/base/1/${key.replaceAll("~", "~0").replaceAll("/", "~1")}/contents`;
    const line = 1 + json.split("\n").findIndex((text) => text.includes("<the one>"));
    expect(sources.locate({ severity: "error", message: "", pointer })).toMatchObject({
      file: "a.json",
      line,
    });
  });
  fc.assert(located, { seed: 1 });
});
