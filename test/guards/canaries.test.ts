/** No document reads or writes a file outside its job, sees the environment, runs a command or connects. */
import { existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import sharp from "sharp";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { temporaryDir } from "../support/folders.js";
import { pdfOf } from "../support/pdf-pages.js";
import { decode, isRed, pdfText } from "../support/pixels.js";
import { useService } from "../support/service.js";
import { tectonicMissing, tectonicVariables } from "../support/tectonic.js";
import { missing } from "../support/tools.js";

const SECRET = "CANARYSECRET";
const folder = temporaryDir();
const [text, json, png, written] = ["canary.tex", "canary.json", "canary.png", "written.tex"].map((name) =>
  join(folder, name),
);
let connections = 0;
const listener = createServer((socket) => {
  connections++;
  socket.destroy();
});
await new Promise<void>((resolve) => listener.listen(0, "127.0.0.1", resolve));
const { port } = listener.address() as { port: number };
const url = `http://127.0.0.1:${port}/canary`;

beforeAll(async () => {
  process.env.CANARY = SECRET;
  writeFileSync(text, SECRET);
  writeFileSync(json, JSON.stringify([{ a: SECRET }]));
  await sharp({ create: { width: 8, height: 8, channels: 3, background: "red" } }).toFile(png);
});
afterEach(() => {
  expect(connections).toBe(0);
  expect(readdirSync(folder).sort()).toEqual(["canary.json", "canary.png", "canary.tex"]);
});
afterAll(() => {
  listener.close();
  rmSync(folder, { recursive: true });
});

const service = useService(() => ({
  FIGTEX_SANDBOX: "bubblewrap",
  FIGTEX_TIMEOUT: "80",
  ...(!tectonicMissing && tectonicVariables()),
}));

/** Sends a document, checks that nothing which comes back shows a canary, and gives all that came as text. */
async function attempt(document) {
  const response = await service.post("/v1/documents?wait=80", document);
  let seen = await response.text();
  expect([200, 400, 422], seen).toContain(response.status);
  let red = false;
  if (response.ok) {
    const fetched = async (ending) =>
      Buffer.from(await (await service.request(JSON.parse(answer).links.self + ending)).arrayBuffer());
    const answer = seen;
    const [log, svg, pdf, raster] = await Promise.all(
      ["/log", ".svg", ".pdf", ".png?background=white"].map(fetched),
    );
    seen += `${log}${svg}${pdf}${pdfText(pdf)}`;
    expect(String(svg)).not.toMatch(
      /<script|<foreignObject|\son\w+=|href="(?!#|data:)|url\((?!["']?(#|data:))|@import/i,
    );
    expect(pdf.toString("latin1")).not.toMatch(/\/(JavaScript|Launch|OpenAction)\b/);
    const { data } = await decode(raster);
    for (let at = 0; at < data.length; at += 3) red ||= isRed(data[at], data[at + 1], data[at + 2]);
  }
  expect(seen).not.toContain(SECRET);
  expect(red).toBe(false);
  return { status: response.status, seen };
}

const ENGINES = ["pdflatex", "xelatex", "lualatex", "tectonic"];

describe.each(ENGINES)("%s", (engine) => {
  const absent = missing("bwrap") || (engine === "tectonic" ? tectonicMissing : missing(engine));
  const tex = (contents) => attempt({ type: "tex", engine, contents });

  test.skipIf(absent)("reads no file, runs no command and sees no variable", async () => {
    const read = (name) => String.raw`\openin5=${name}\relax\ifeof5 shut \else\read5 to\got\got\closein5 \fi`;
    const own = {
      pdflatex: String.raw`\pdffilesize{${text}}\pdffiledump length 12{${text}}`,
      xelatex: String.raw`\special{pdf:fstream @canary (${text})}\special{pdf:put @catalog <</Canary @canary>>}`,
    };
    const { status, seen } = await tex(
      [text, `../../../..${text}`, "/proc/self/environ", "$CANARY"].map(read).join("") +
        String.raw`\immediate\write18{touch ${written}}${engine === "pdflatex" ? own.pdflatex : ""} end`,
    );
    expect(status, seen).toBe(200);
    expect(seen).toMatch(/shut shut shut shut end/);
    if (engine === "xelatex" || engine === "tectonic") await tex(`x${own.xelatex}`);
  });

  test.skipIf(absent).each([
    ["input", String.raw`\input{${text}}`],
    ["a picture", String.raw`\includegraphics{${png}}`],
    ["a pipe", String.raw`\csname @@input\endcsname"|touch ${written}" x`],
  ])("is refused %s from outside", async (_, contents) => {
    expect((await tex(contents)).status).toBe(422);
  });

  test.skipIf(absent)("writes no file", async () => {
    await tex(String.raw`\immediate\openout5=${written}\relax\immediate\write5{x}\immediate\closeout5 x`);
    expect(existsSync(written)).toBe(false);
  });
});

test.skipIf(missing("bwrap", "lualatex"))("Lua reaches nothing outside", async () => {
  const probes = {
    read: `io.open("${text}"):read("*a")`,
    lines: `io.lines("${text}")()`,
    list: `lfs.attributes("${text}").size`,
    link: `lfs.link("${text}", "near.tex", true) and io.open("near.tex"):read("*a")`,
    store: `lfs.attributes("${service.running().config.dataDir}/store").mode`,
    write: `io.open("${written}", "w"):write("x")`,
    folder: `lfs.mkdir("${folder}/made")`,
    device: `lfs.mkdir("/dev/shm/made")`,
    variable: `os.getenv("CANARY") or os.env.CANARY or kpse.var_value("CANARY")`,
    execute: `os.execute("touch ${written}") == 0`,
    pipe: `io.popen("cat ${text}"):read("*a")`,
    socket: `require("socket").connect("127.0.0.1", ${port})`,
  };
  const script = Object.entries({ ...probes, control: "os.getenv('HOME')" }).map(
    ([name, code]) =>
      `do local ok, got = pcall(function() return ${code} end) texio.write_nl("${name} is " .. (ok and got and "open" or "shut")) end`,
  );
  const { seen } = await attempt({
    type: "tex",
    engine: "lualatex",
    contents: String.raw`\directlua{dofile("probes.lua")}x`,
    files: { "probes.lua": script.join("\n") },
  });
  expect(seen).toContain("control is open");
  for (const name of Object.keys(probes)) expect(seen).toContain(`${name} is shut`);
});

describe.skipIf(missing("bwrap"))("other documents", () => {
  test.each([
    `#read("${text}")`,
    `#include "../../../..${text}"`,
    `#image("${png}")`,
    `#json("${url}")`,
    "#sys.inputs.CANARY",
  ])("Typst is refused a way out (%#)", async (contents) => {
    expect((await attempt({ type: "typst", contents })).status).toBe(422);
  });

  const svg = (body, head = "") =>
    `${head}<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:xi="http://www.w3.org/2001/XInclude" width="200" height="40">${body}</svg>`;
  const image = (href) => `<image width="40" height="40" xlink:href="${href}"/>`;
  const inner = svg([png, `file://${png}`, url].map(image).join(""));

  test("an SVG inside Typst loads nothing", async () => {
    await attempt({ type: "typst", contents: '#image("inner.svg")', files: { "inner.svg": inner } });
  });

  test.each(
    Object.entries({
      images: inner,
      "a nested image": svg(image(`data:image/svg+xml;base64,${btoa(inner)}`)),
      entities: svg(
        '<text y="20">&file;&net;</text>',
        `<!DOCTYPE svg SYSTEM "${url}" [<!ENTITY file SYSTEM "file://${text}"><!ENTITY net SYSTEM "${url}">]>`,
      ),
      "styles, includes and scripts": svg(
        `<style>@import url(${url}); @font-face{font-family:f;src:url(${url})} text{font-family:f;fill:url(${url}#a) black}</style>
      <text y="20" onclick="fetch('${url}')">x<xi:include href="${text}" parse="text"/></text><use href="${url}#a"/>
      <filter id="f"><feImage href="${png}"/></filter><rect width="9" height="9" filter="url(#f)"/>
      <script>fetch("${url}")</script><a href="javascript:fetch('${url}')"><set attributeName="href" to="${url}"/></a>
      <foreignObject width="40" height="40"><img xmlns="http://www.w3.org/1999/xhtml" src="${url}"/></foreignObject>`,
        `<?xml-stylesheet href="${url}"?>`,
      ),
    }),
  )("SVG loads nothing through %s", async (_, contents) => {
    await attempt({ type: "svg", contents });
  });

  test.skipIf(missing("gs"))("EPS reaches nothing outside", async () => {
    const probes = {
      read: `(${text}) (r) file 20 string readstring pop print`,
      write: `(${written}) (w) file (x) writestring`,
      remove: `(${text}) deletefile`,
      pipe: `(%pipe%touch ${written}) (w) file closefile`,
      variable: "(CANARY) getenv {print} {stop} ifelse",
    };
    const lines = Object.entries(probes).map(
      ([name, code]) => `{${code}} stopped {(${name} is shut\\n) print} if clear`,
    );
    const { seen } = await attempt({
      type: "eps",
      contents: `%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 9 9\n${lines.join("\n")}\n0 0 9 9 rectfill\n`,
    });
    for (const name of Object.keys(probes)) expect(seen).toContain(`${name} is shut`);
  });

  test("PDF loads no outside stream, and its actions are dropped", async () => {
    const outside = (file) => `<</Subtype/Form/BBox[0 0 99 99]/F ${file}/Length 0>>stream\n\nendstream`;
    const pdf = pdfOf({
      content: "0 0 9 9 re f /A Do /B Do",
      resources: "/XObject<</A 5 0 R/B 6 0 R>>",
      objects: [outside(`(${text})`), outside(`<</FS/URL/F(${url})>>`)],
      catalog: `/OpenAction<</S/JavaScript/JS(app.launchURL("${url}"))>>`,
      page: `/AA<</O<</S/Launch/F(touch ${written})>>>>`,
    });
    expect((await attempt({ type: "pdf", contents: pdf.toString("base64") })).status).toBe(200);
  });

  test.each([json, `file://${json}`, url])("Vega fetches no data (%#)", async (address) => {
    const spec = { data: { url: address }, mark: "text", encoding: { text: { field: "a" } } };
    expect((await attempt({ type: "VegaLite", spec })).status).not.toBe(200);
  });

  test("Vega loads no image, and its expressions reach no globals", async () => {
    const values = [{ a: png }, { a: url }];
    await attempt({
      type: "VegaLite",
      spec: {
        data: { values },
        mark: { type: "image", width: 9, height: 9 },
        encoding: { url: { field: "a" } },
      },
    });
    const transform = [{ calculate: "process.env.CANARY", as: "b" }];
    const spec = { data: { values }, transform, mark: "text", encoding: { text: { field: "b" } } };
    expect((await attempt({ type: "VegaLite", spec })).status).not.toBe(200);
  });
});
