import { readdirSync, readFileSync } from "node:fs";
import { Validator } from "@seriousme/openapi-schema-validator";
import { Ajv2020 } from "ajv/dist/2020.js";
import Fastify from "fastify";
import { beforeAll, describe, expect, test } from "vitest";
import { api } from "../../../services/api/app.js";
import { FEW_ENGINES } from "../../support/engines.js";
import { useService } from "../../support/service.js";

const service = useService({ ...FEW_ENGINES, FIGTEX_API_KEYS: "secret", FIGTEX_LOOKUPS: "keyed" });
const KEY = { authorization: "Bearer secret" };
const get = async (path): Promise<any> => (await service.request(path)).json();

let description;
beforeAll(async () => void (description = await get("/openapi.json")));

const operations = () =>
  Object.entries<any>(description.paths).flatMap(([path, methods]) =>
    Object.entries<any>(methods).map(([method, operation]) => ({
      name: `${method.toUpperCase()} ${path}`,
      operation,
    })),
  );

/** Answers are held to more than the description asks: they may have no field that it leaves out. */
function closed(schema) {
  if (typeof schema !== "object" || schema === null) return schema;
  if (Array.isArray(schema)) return schema.map(closed);
  const copy = Object.fromEntries(Object.entries(schema).map(([key, value]) => [key, closed(value)]));
  return schema.type === "object" && schema.properties ? { additionalProperties: false, ...copy } : copy;
}

test("it is valid OpenAPI 3.1", async () => {
  expect(await new Validator().validate(structuredClone(description))).toEqual({ valid: true });
  const ids = operations().map(({ operation }) => operation.operationId);
  expect(new Set(ids).size).toBe(ids.length);
});

test("it describes the routes that the server has, and no others", async () => {
  const { runtime, config } = service.running();
  const app = Fastify();
  const registered = new Set();
  app.addHook("onRoute", ({ method, url }) => {
    if (method !== "HEAD" && method !== "OPTIONS") registered.add(`${method} ${url.replace(/:\w+/g, "*")}`);
  });
  await api(app, { ...runtime, config });
  const described = operations().map(({ name }) => name.replace(/\{\w+\}(\.\{\w+\})?/g, "*"));
  expect([...new Set(described)].sort()).toEqual([...registered].sort());
});

test("every route's real answers fit it", async () => {
  const ajv = new Ajv2020({ strict: false, validateFormats: false });
  ajv.addSchema({ $id: "api", components: closed(description.components) });
  const fits = (schema, value, name) => {
    const check = ajv.compile(JSON.parse(JSON.stringify(closed(schema)).replaceAll('"#/', '"api#/')));
    expect(check(value), `${name}: ${ajv.errorsText(check.errors)}`).toBe(true);
  };
  const reached = new Set();
  async function call(name, status, { query = {}, body, headers = KEY, ...values }: any = {}): Promise<any> {
    const [method, path] = name.split(" ");
    const { operation } = operations().find((each) => each.name === name)!;
    const url = `${path.replace(/\{(\w+)\}/g, (_, key) => values[key])}?${new URLSearchParams(query)}`;
    const response = await service.request(url, {
      method,
      body: body && JSON.stringify(body),
      headers: { ...headers, ...(body && { "content-type": "application/json" }) },
    });
    const text = await response.text();
    expect(response.status, `${name}: ${text.slice(0, 500)}`).toBe(status);
    const answer = operation.responses[status];
    expect(answer, `${name} may answer ${status}`).toBeDefined();
    for (const header of Object.keys(answer.headers ?? {}))
      expect(response.headers.has(header), header).toBe(true);
    const mediaType = response.headers.get("content-type")?.split(";")[0];
    expect(Object.keys(answer.content ?? { undefined }), name).toContain(String(mediaType));
    if (status < 300) {
      reached.add(name);
      if (body) fits(operation.requestBody.content["application/json"].schema, body, name);
      expect(operation.parameters.map((each) => each.name)).toEqual(
        expect.arrayContaining(Object.keys(query)),
      );
    }
    const schema = answer.content?.[mediaType!].schema;
    if (!schema) return response.headers;
    fits(schema, JSON.parse(text), name);
    return JSON.parse(text);
  }

  const typst = (contents, more = {}) => ({ type: "typst", contents, ...more });
  const { hash } = await call("POST /v1/documents", 200, {
    body: typst("a #pagebreak() b", { add_defaults: false }),
  });
  const labels = [{ tex: typst("$x$"), position: [1, 2], rotation: "90deg", placement: "auto" }];
  const figure = {
    type: "Figure",
    blocks: [{ type: "Axis", at: [1, 1], plots: [{ type: "lines", x: [0, 1], y: [0, 1] }] }],
  };
  for (const body of [{ type: "Overlay", base: { hash }, labels }, figure]) {
    const handle = await call("POST /v1/documents", 200, { body });
    await call("GET /v1/documents/{hash}/source", 200, handle);
  }
  await call("POST /v1/documents", 202, { body: typst("later"), query: { wait: 0 } });
  await call("POST /v1/documents", 400, { body: typst("x", { colour: 1 }) });
  await call("POST /v1/documents", 401, { body: typst("x"), headers: {} });
  await call("POST /v1/documents", 413, { body: typst("x".repeat(2 ** 20 + 1)) });
  await call("POST /v1/documents", 422, { body: typst("#nope") });
  await call("GET /v1/documents/{hash}", 200, { hash });
  await call("GET /v1/documents/{hash}", 404, { hash: "0".repeat(64) });
  await call("GET /v1/documents/{hash}/log", 200, { hash });
  for (const format of ["svg", "pdf", "png", "webp", "jpg"]) {
    const query = { margin: "1,2,3,4", page: 1 };
    const etag = (await call("GET /v1/documents/{hash}.{format}", 200, { hash, format, query })).get("etag");
    await call("GET /v1/documents/{hash}.{format}", 304, {
      hash,
      format,
      query,
      headers: { ...KEY, "if-none-match": etag },
    });
  }
  await call("POST /v1/render.{format}", 200, { format: "png", body: typst("x"), query: { dpi: 100 } });
  await call("GET /v1/render.{format}", 200, { format: "svg", query: { typst: "x", fontsize: 20 } });
  await call("POST /v1/lookup", 200, { body: { hashes: [hash, "0".repeat(64)] } });
  const body = { documents: [typst("y"), typst("#nope")], inline: "svg" };
  const { id } = await call("POST /v1/batches", 200, { body, query: { wait: 60, limit: 1 } });
  await call("POST /v1/batches", 202, { body: { documents: [typst("z")] } });
  await call("GET /assets/{name}", 404, { name: "none.js" });
  reached.add("GET /assets/{name}");
  for (const name of operations().map((each) => each.name))
    if (!reached.has(name)) await call(name, 200, { id });
});

describe("the schema of a document", () => {
  let check;
  beforeAll(async () => {
    const ajv = new Ajv2020({ allowUnionTypes: true, strictTuples: false, formats: { "css-color": true } });
    check = ajv.compile(await get("/document.schema.json"));
  });

  test.each(
    readdirSync("examples", { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".json")),
  )("takes examples/%s", (name) => {
    const example = JSON.parse(readFileSync(`examples/${name}`, "utf8"));
    for (const document of example.documents ?? [example])
      expect(check(document), JSON.stringify(check.errors?.slice(-5))).toBe(true);
  });

  const overlay = (label) => ({ type: "overlay", base: { type: "typst", contents: "a" }, labels: [label] });
  test.each([
    [true, { $schema: "figtex.schema.json", type: "TyPsT", contents: "x" }],
    [true, overlay({ tex: { type: "typst", contents: "b" }, position: [1, 2], align: ["left", 0.5] })],
    [false, overlay({ tex: "b", position: [1, 2, 3] })],
    [false, overlay({ tex: "b", position: [1, "2"] })],
    [false, overlay({ tex: { type: "typst", content: "b" }, position: [1, 2] })],
    [false, { type: "typst", contents: "x", inputs: { a: 1 } }],
    [false, { type: "typst", contents: "x", fontsize: 0 }],
    [false, { type: "typist", contents: "x" }],
  ])("agrees with the service: %s for %j", async (valid, document) => {
    expect(check(document)).toBe(valid);
    expect((await service.post("/v1/documents", document, KEY)).status).toBe(valid ? 200 : 400);
  });
});

test("the page has every route and schema, and loads nothing", async () => {
  const response = await service.request("/docs");
  const page = await response.text();
  expect(response.headers.get("content-security-policy")).toContain("default-src 'none'");
  expect(page).not.toMatch(/<script|<img|src=|@import|url\(|href="(https?:)?\/\//);
  for (const { name } of operations()) expect(page).toContain(`<h3>${name}</h3>`);
  for (const [, id] of page.matchAll(/href="#([^"]+)"/g)) expect(page).toContain(`id="${id}"`);
});
