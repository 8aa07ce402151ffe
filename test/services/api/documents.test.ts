import { createHash } from "node:crypto";
import { describe, expect, test, vi } from "vitest";
import { FEW_ENGINES } from "../../support/engines.js";
import { typst } from "../../support/ink.js";
import { pdfText } from "../../support/pixels.js";
import { useService } from "../../support/service.js";
import { missing } from "../../support/tools.js";

const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20"><title>Größe</title></svg>';
const NOBODY = "0".repeat(64);

describe.skipIf(missing("pdflatex", "pdftotext"))("the document routes", () => {
  const service = useService(FEW_ENGINES);
  const json = async (path): Promise<any> => (await service.request(path)).json();
  const upload = async (body, type, query = ""): Promise<any> =>
    (
      await service.request(`/v1/documents${query}`, {
        method: "POST",
        body,
        headers: type ? { "content-type": type } : {},
      })
    ).json();

  test("give a handle whose links all answer", async () => {
    const handle = await service.compile("$x^2$");
    expect(handle).toMatchObject({ type: "TEXDocument", engine: "pdflatex", pages: 1, warnings: [] });
    expect(await json(handle.links.self)).toEqual(handle);
    const types = {
      svg: "image/svg+xml",
      pdf: "application/pdf",
      png: "image/png",
      webp: "image/webp",
      jpg: "image/jpeg",
    };
    for (const [format, type] of Object.entries(types)) {
      const response = await service.request(handle.links[format] ?? `${handle.links.self}.${format}`);
      expect([response.status, response.headers.get("content-type")]).toEqual([
        200,
        expect.stringContaining(type),
      ]);
    }
  });

  test("give a source that hashes to the hash, and posts to it again", async () => {
    const handle = await service.compile({ type: "TeX", contents: "a", template: "times" });
    const source = await (await service.request(`${handle.links.self}/source`)).text();
    expect(createHash("sha256").update(source).digest("hex")).toBe(handle.hash);
    expect(JSON.parse(source)).toMatchObject({
      engine: "pdflatex",
      fontsize: 12,
      template: expect.stringContaining("mathptmx"),
    });
    for (const again of [JSON.parse(source), { hash: handle.hash }, handle])
      expect(await service.compile(again)).toEqual(handle);
  });

  test("serve a picture as immutable, with an ETag that follows its options", async () => {
    const { links } = await service.compile("etag");
    const { headers } = await service.request(links.png);
    expect(headers.get("cache-control")).toContain("immutable");
    const known = { headers: { "if-none-match": headers.get("etag") } };
    expect((await service.request(`${links.png}?dpi=144`, known)).status).toBe(304);
    expect((await service.request(`${links.png}?density=3`, known)).status).toBe(200);
  });

  test("repeat a picture's answer only to a request that is the same in every header", async () => {
    const { links } = await service.compile("repeated");
    const answers = [await service.request(links.svg), await service.request(links.svg)];
    const [first, second] = answers.map(({ headers }) => Object.fromEntries(headers));
    expect(second["x-request-id"]).not.toBe(first["x-request-id"]);
    expect({ ...second, "x-request-id": "", date: "" }).toEqual({ ...first, "x-request-id": "", date: "" });
    expect(await answers[1].text()).toBe(await answers[0].text());
    expect((await service.request(links.svg, { headers: { origin: "https://example.org" } })).status).toBe(
      403,
    );
    expect((await service.request(links.svg, { headers: { "if-none-match": first.etag } })).status).toBe(304);
  });

  test("answer 202 while a document compiles, then its handle or its problem", async () => {
    for (const [contents, status] of [
      ["\\begingroup later\\endgroup", 200],
      ["\\nope", 422],
    ]) {
      const response = await service.post("/v1/documents?wait=0", contents);
      const { hash, status: state }: any = await response.json();
      expect([response.status, state, response.headers.get("location")]).toEqual([
        202,
        "queued",
        `/v1/documents/${hash}`,
      ]);
      await expect
        .poll(async () => (await service.request(`/v1/documents/${hash}`)).status, { timeout: 60_000 })
        .toBe(status);
      expect(await (await service.request(`/v1/documents/${hash}/log`)).text()).toContain("pdfTeX");
    }
  });

  test("compile fifty equal requests once, and a cached one not at all", async () => {
    const run = vi.spyOn(service.running().runtime.worker!, "run");
    const pictures = await Promise.all(
      Array.from({ length: 50 }, () => service.render("\\begingroup once\\endgroup", "svg")),
    );
    expect(new Set(pictures.map(String)).size).toBe(1);
    expect(run.mock.calls.filter(([{ key, hash }]) => key === hash)).toHaveLength(1);
    run.mockClear();
    await service.render("\\begingroup once\\endgroup", "svg");
    expect(run).not.toHaveBeenCalled();
    run.mockRestore();
  });

  test("render in one round trip, with the geometry in headers", async () => {
    const { hash, width, height, depth } = await service.compile("50% of $g$");
    const query = new URLSearchParams({ tex: "50% of $g$" });
    for (const response of [
      await service.post("/v1/render.svg", "50% of $g$"),
      await service.request(`/v1/render.png?${query}&density=3`),
    ]) {
      const values = ["hash", "width", "height", "depth"].map((name) =>
        response.headers.get(`figtex-${name}`),
      );
      expect(values).toEqual([hash, width, height, depth].map(String));
    }
    const response = await service.request("/v1/render.svg?typst=a&fontsize=20");
    expect(response.headers.get("figtex-hash")).toBe(
      (await service.compile(typst("a", { fontsize: 20 }))).hash,
    );
  });

  test("look hashes up without compiling", async () => {
    const handle = await service.compile("known");
    expect(await (await service.post("/v1/lookup", { hashes: [NOBODY, handle.hash] })).json()).toEqual({
      results: [null, handle],
    });
  });

  test("take a raw file by its media type, or by its looks, with fields in the query", async () => {
    const hashOf = async (document) => (await service.compile(document)).hash;
    const tex = await hashOf({ type: "tex", contents: "Größe $x$", fontsize: 9, crop: true });
    for (const type of [
      "application/x-tex",
      "text/x-tex",
      "application/x-latex",
      "text/plain",
      "application/octet-stream",
      "application/x-www-form-urlencoded",
      "",
    ]) {
      expect((await upload(Buffer.from("Größe $x$"), type, "?fontsize=9&crop=true")).hash, type).toBe(tex);
    }
    expect(
      (await upload(Buffer.from("Größe $x$", "latin1"), "text/x-tex; charset=iso-8859-1", "?fontsize=9&crop"))
        .hash,
    ).toBe(tex);
    const svg = await hashOf({ type: "svg", contents: SVG });
    expect((await upload(SVG, "image/svg+xml")).hash).toBe(svg);
    expect((await upload(Buffer.from(`\uFEFF${SVG}`, "utf16le"), "text/plain")).hash).toBe(svg);
    expect((await upload("*a*", "text/x-typst")).type).toBe("TypstDocument");
    expect((await upload("*a*", "text/plain", "?type=typst")).type).toBe("TypstDocument");
    expect((await upload("#set text(red)\na", "text/plain")).type).toBe("TypstDocument");
    expect((await upload(await service.render("a", "pdf"), "application/octet-stream")).type).toBe(
      "PDFDocument",
    );
    expect((await upload(await service.render("a", "png"), "image/jpeg")).type).toBe("ImageDocument");
    expect(
      (await upload(Buffer.from(`\uFEFF${JSON.stringify({ type: "svg", contents: SVG })}`, "utf16le"), ""))
        .hash,
    ).toBe(svg);
  });

  test("take a form with files, round a JSON document or a main file", async () => {
    const part = new Blob(["inner"]);
    const forms = [
      [
        ["document", JSON.stringify({ type: "tex", contents: "\\input{parts/a}" })],
        ["files", part, "parts/a.tex"],
      ],
      [
        ["document", new Blob([JSON.stringify({ type: "tex", contents: "\\input{parts/a}" })]), "blob"],
        ["parts/a.tex", part, "x"],
      ],
      [
        ["files", new Blob(["\\input{a}"]), "main.tex"],
        ["files", part, "a.tex"],
        ["fontsize", "20"],
      ],
      [
        ["type", "typst"],
        ["contents", '#include "a.typ"'],
        ["files", part, "a.typ"],
      ],
    ];
    for (const entries of forms) {
      const body = new FormData();
      for (const entry of entries) (body.append as any)(...entry);
      const response = await service.request("/v1/render.pdf", { method: "POST", body });
      expect(response.status).toBe(200);
      expect(pdfText(Buffer.from(await response.arrayBuffer()))).toBe("inner");
    }
    const body = new FormData();
    body.append("document", '{"type": "tex", "contents": "a"}');
    body.append("files", part, "../a.tex");
    expect((await service.request("/v1/documents", { method: "POST", body })).status).toBe(400);
  });

  test.each([
    [`/v1/documents/${NOBODY}`, 404, "No document"],
    [`/v1/documents/${NOBODY}.svg`, 404, "No document"],
    [`/v1/documents/${NOBODY}/source`, 404, "No document"],
    [`/v1/documents/${NOBODY}/log`, 404, "No document"],
    ["/v1/documents/short", 404, "64 hex digits"],
    ["/v1/nothing", 404, "no route"],
    ["/v1/render.gif?tex=a", 400, '"png"'],
    ["/v1/render.png", 400, "typst"],
    ["/v1/render.png?tex=a&densty=2", 400, 'Did you mean "density"'],
    ["/v1/render.png?tex=a&density=2&dpi=90", 400, "one of density"],
    ["/v1/render.png?tex=a&density=-1", 400, "more than 0"],
    ["/v1/render.png?tex=a&color=reddish", 400, "CSS colour"],
    ["/v1/render.png?tex=a&color=rgb(1px+2+3)", 400, "CSS colour"],
    ["/v1/render.png?tex=a&margin=1,2", 400, "4 values"],
    ["/v1/render.png?tex=a&density=100000", 413, "megapixels"],
    ["/v1/render.png?tex=a&page=1", 422, "1 page"],
  ])("refuse %s with a %i", async (path, status, detail) => {
    const response = await service.request(path);
    expect(response.headers.get("content-type")).toContain("application/problem+json");
    expect(await response.json()).toMatchObject({
      status,
      code: expect.any(String),
      detail: expect.stringContaining(detail),
    });
    expect(response.status).toBe(status);
  });

  test("explain JSON whose backslashes were not doubled, and an empty body", async () => {
    const problem = await upload('{"type": "tex",\n"contents": "$\\alpha$"}', "application/json");
    expect(problem).toMatchObject({
      status: 400,
      diagnostics: [{ line: 2, hint: expect.stringContaining("double") }],
    });
    expect(await upload("", "application/json")).toMatchObject({
      status: 400,
      detail: expect.stringContaining("empty"),
    });
  });

  test("do not remember that a document was missing", async () => {
    const { hash } = await service.running().runtime.documents.accept("arrives late");
    const overlay = { type: "Overlay", base: { hash } };
    expect(await service.problem(overlay)).toMatchObject({
      code: "unknown_hash",
      first: { pointer: "/base" },
    });
    await service.compile("arrives late");
    expect((await service.compile(overlay)).type).toBe("Overlay");
  });

  test("say what works, and that the service lives", async () => {
    const { engines } = await json("/v1/engines");
    for (const name of ["pdflatex", "typst"]) {
      expect(engines).toContainEqual({ name, available: true, version: expect.stringMatching(/^\d+\.\d+/) });
    }
    expect(await service.problem({ type: "tex", contents: "x", engine: "lualatex" })).toMatchObject({
      status: 503,
      first: { hint: expect.stringContaining("FIGTEX_ENGINES_OFF") },
    });
    expect([await json("/healthz"), await json("/readyz")]).toEqual([{ status: "ok" }, { status: "ready" }]);
  });
});
