/** What the batch routes do, on either queue. */
import { execFileSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { inFolder } from "../../support/folders.js";
import { missing, texBoxes } from "../../support/tools.js";

const ENDLESS = { type: "tex", contents: String.raw`\def\again{\again}\again` };
const square = (side) => ({
  type: "svg",
  contents: `<svg xmlns="http://www.w3.org/2000/svg" width="${side}pt" height="${side}pt"><rect width="3" height="3"/></svg>`,
});

/** The files of a zip, as Python's zipfile reads them, checksums included. */
export function unzip(bytes): Record<string, Buffer> {
  const script = `import base64, json, zipfile
z = zipfile.ZipFile("a.zip")
print(json.dumps([[i.filename, base64.b64encode(z.read(i)).decode()] for i in z.infolist()]))`;
  const listed = inFolder({ "a.zip": bytes }, (cwd) =>
    execFileSync("python3", ["-c", script], { cwd, maxBuffer: 2 ** 28 }),
  );
  return Object.fromEntries(JSON.parse(listed).map(([name, data]) => [name, Buffer.from(data, "base64")]));
}

/** `service` takes the batches, and `other` answers for them. */
export function batchContract(service, other = service) {
  const run = async (body) => {
    const response = await service.post("/v1/batches?wait=80", body);
    const batch = await response.json();
    expect(response.status, JSON.stringify(batch).slice(0, 500)).toBe(200);
    return batch;
  };
  const get = async (path) => (await other.request(path)).json();
  const bytesOf = async (path) => Buffer.from(await (await other.request(path)).arrayBuffer());
  const send = (body, type, query = "") =>
    service.request(`/v1/batches?wait=80${query}`, {
      method: "POST",
      body,
      headers: { "content-type": type },
    });

  describe.skipIf(missing("pdflatex", "python3"))("batches", () => {
    it("gives results in the order sent, with TeX's own widths", async () => {
      const labels = ["mmmm", "nn", "mmmm", "n", "uuuuuuu"];
      const batch = await run({ documents: labels });
      expect(batch).toMatchObject({ status: "done", total: 5, done: 5, failed: 0 });
      expect(batch.id).toMatch(/^[0-9a-f]{32}$/);
      texBoxes(labels).forEach(({ width }, at) => expect(batch.results[at].width).toBeCloseTo(width, 1));
      expect(await get(batch.links.self)).toEqual(batch);
    });

    it("lets each bad document fail alone, with its own problem", async () => {
      const known = await service.compile(square(5));
      const documents = [
        "$a$",
        String.raw`$\nosuchmacro$`,
        { type: "tex", contnts: "x" },
        17,
        null,
        { hash: "0".repeat(64) },
        { hash: known.hash },
        { type: "typst", contents: "$x^2$" },
      ];
      const { done, failed, results } = await run({ documents });
      expect([done, failed]).toEqual([3, 5]);
      expect(results.map((result) => result.error?.code ?? result.type)).toEqual([
        "TEXDocument",
        "compile_error",
        "unknown_field",
        "invalid_request",
        "invalid_request",
        "not_found",
        "SVGDocument",
        "TypstDocument",
      ]);
      expect(results[1].error.diagnostics[0]).toMatchObject({ pointer: "/documents/1", line: 1 });
      expect(results[2].error.diagnostics[0].pointer).toBe("/documents/2/contnts");
    });

    it("fails a document whose rendition is past a limit", async () => {
      const renditions = [{ format: "png", density: 20 }];
      const { results } = await run({ documents: [square(4), square(9000)], renditions });
      expect(results.map((result) => result.error?.code)).toEqual([undefined, "too_large"]);
    });

    it("inlines the first SVG rendition, or else the plain one", async () => {
      const [plain] = (await run({ documents: ["$b$"], inline: "svg" })).results;
      expect(plain.svg).toBe(String(await bytesOf(plain.links.svg)));
      const renditions = [{ format: "pdf" }, { format: "svg", color: "red" }];
      const [red] = (await run({ documents: ["$b$"], inline: "svg", renditions })).results;
      expect(red.svg).toBe(String(await bytesOf(`${plain.links.svg}?color=red`)));
    });

    it("streams a page that is too large to hold", async () => {
      const { contents } = square(7);
      const long = contents.replace("<rect", `<path d="M0 0${"l1 1l-1 -1".repeat(20_000)}"/><rect`);
      const { results } = await run({
        documents: Array(60).fill({ type: "svg", contents: long }),
        inline: "svg",
      });
      const svg = String(await bytesOf(results[0].links.svg));
      expect(60 * svg.length).toBeGreaterThan(2 ** 23);
      expect(results.filter((result) => result.svg === svg)).toHaveLength(60);
    });

    it("pages by offset, a thousand at a time", async () => {
      const documents = Array.from({ length: 2300 }, (_, at) => `$c_${at % 7}$`);
      const pages = [await run({ documents })];
      while (pages.at(-1).links.next) pages.push(await get(pages.at(-1).links.next));
      expect(pages.map(({ results }) => results.length)).toEqual([1000, 1000, 300]);
      const handles = await Promise.all(documents.slice(0, 7).map(service.compile));
      expect(pages.flatMap(({ results }) => results.map(({ hash }) => hash))).toEqual(
        documents.map((_, at) => handles[at % 7].hash),
      );
      expect((await get(`${pages[0].links.self}?offset=5000`)).results).toEqual([]);
      expect((await get(`${pages[0].links.self}?offset=3&limit=1`)).results).toEqual([handles[3]]);
    });

    it("reads NDJSON as editors save it, with options in the query", async () => {
      const text = `\uFEFF"é"\r\n\r\n{"type": "tex",\r\n  ${JSON.stringify(square(6))}  \r\n`;
      const { hash } = await service.compile("é");
      for (const [body, type] of [
        [Buffer.from(text), "application/x-ndjson"],
        [Buffer.from(text, "utf16le"), "application/jsonl"],
        [Buffer.from(text), "application/x-www-form-urlencoded"],
      ]) {
        const { results } = await (await send(body, type, "&inline=svg&renditions=png,pdf")).json();
        expect(results).toMatchObject([
          { hash, svg: expect.stringContaining("<svg") },
          { error: { status: 400, detail: expect.stringContaining("not valid JSON") } },
          { width: 6 },
        ]);
      }
    });

    it("refuses a malformed request whole, naming the place", async () => {
      for (const [body, pointer] of [
        [{ documnts: [] }, "/documnts"],
        [{}, "/documents"],
        [{ documents: "x" }, "/documents"],
        [["x"], ""],
        [{ documents: [], inline: "png" }, "/inline"],
        [{ documents: [], renditions: [{ format: "png", dpi: 9, width: 9 }] }, "/renditions/0/width"],
      ]) {
        expect(await service.problem(body, "/v1/batches")).toMatchObject({ status: 400, first: { pointer } });
      }
      const many = Array(100_001).fill("x");
      expect((await service.problem({ documents: many }, "/v1/batches")).status).toBe(413);
      expect((await send('"x"\n'.repeat(100_001), "application/x-ndjson")).status).toBe(413);
      const deep = `{"documents": [${"[".repeat(200_000)}${"]".repeat(200_000)}]}`;
      expect((await send(deep, "application/json")).status).toBe(413);
    });

    it("ends an empty batch at once, and knows no other id", async () => {
      expect(await run({ documents: [] })).toMatchObject({ status: "done", total: 0, results: [] });
      for (const path of ["f".repeat(32), "..%2Fstore%2Fformat", `${"f".repeat(32)}/events`, "x/archive.zip"])
        expect((await other.request(`/v1/batches/${path}`)).status).toBe(404);
    });

    it("answers 202 at once, and reports progress to the end", async () => {
      const documents = Array.from({ length: 150 }, (_, at) => `$d_{${at}}$`);
      const response = await service.post("/v1/batches", { documents });
      const { links, results } = await response.json();
      expect([response.status, response.headers.get("location")]).toEqual([202, links.self]);
      expect(results).toEqual(documents.map(() => null));
      const stream = await other.request(links.events);
      expect(stream.headers.get("content-type")).toContain("text/event-stream");
      const reports = [...(await stream.text()).matchAll(/^data: (.*)/gm)].map(([, data]) =>
        JSON.parse(data),
      );
      const counts = reports.map(({ done }) => done);
      expect(counts).toEqual(counts.toSorted((a, b) => a - b));
      expect(reports.at(-1)).toMatchObject({ status: "done", done: 150 });
      expect((await other.request(links.events, { headers: { "last-event-id": "end" } })).status).toBe(204);
    });

    it("zips every rendition with a manifest, waiting for what is pending", async () => {
      const renditions = [{ format: "svg" }, { format: "png" }, { format: "png", density: 4 }];
      const documents = ["../$e$", String.raw`\nosuchmacro`, square(8)];
      const { links } = await (await service.post("/v1/batches", { documents, renditions })).json();
      const { "manifest.json": text, ...files } = unzip(await bytesOf(links.archive));
      const manifest = JSON.parse(String(text));
      expect(manifest).toMatchObject({ status: "done", done: 2, failed: 1 });
      expect(manifest.documents[1]).toMatchObject({ files: [], error: { code: "compile_error" } });
      expect(manifest.documents[2].files).toEqual(["000002.svg", "000002.png", "000002-2.png"]);
      expect(Object.keys(files)).toEqual(manifest.documents.flatMap((entry) => entry.files));
      expect(files["000002-2.png"].readUInt32BE(16)).toBe(32);
      expect(files["000000.svg"]).toEqual(await bytesOf(`/v1/documents/${manifest.documents[0].hash}.svg`));
    });

    it("shows results past a slow document, and keeps them when cancelled", async () => {
      const { links } = await (await service.post("/v1/batches", { documents: [ENDLESS, "$f$"] })).json();
      await expect
        .poll(() => get(links.self), { timeout: 60_000 })
        .toMatchObject({ status: "running", done: 1 });
      const events = await service.request(links.events);
      const cancelled = await (await other.request(links.self, { method: "DELETE" })).json();
      expect(cancelled).toMatchObject({
        status: "cancelled",
        done: 1,
        failed: 0,
        results: [null, { pages: 1 }],
      });
      expect(await events.text()).toContain('"status":"cancelled"');
      expect(await get(links.self)).toEqual(cancelled);
      const files = unzip(await bytesOf(links.archive));
      expect(Object.keys(files)).toEqual(["000001.svg", "manifest.json"]);
      expect(JSON.parse(String(files["manifest.json"])).documents[0].cancelled).toBe(true);
    });

    it("leaves a finished batch as it is when asked to cancel", async () => {
      const batch = await run({ documents: ["$g$"] });
      expect(await (await other.request(batch.links.self, { method: "DELETE" })).json()).toEqual(batch);
    });
  });
}
