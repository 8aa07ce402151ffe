/** Compression, metrics, the log and the bound on the queue. */
import { rmSync } from "node:fs";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { afterAll, expect, test, vi } from "vitest";
import { chooseCoding } from "../../services/api/compress.js";
import { startService } from "../../services/cli/serve.js";
import { readConfig } from "../../services/config/index.js";
import { createLogger, logCompile } from "../../services/log.js";
import { Problem } from "../../model/problem.js";
import { httpClient } from "../bench/harness.js";
import { FEW_ENGINES } from "../support/engines.js";
import { temporaryDir } from "../support/folders.js";

const lines: string[] = [];
const logger = createLogger("debug", { write: (line) => lines.push(line) });
const config = readConfig({
  ...FEW_ENGINES,
  FIGTEX_PORT: "0",
  FIGTEX_METRICS_PORT: "0",
  FIGTEX_MAX_QUEUE: "1",
  FIGTEX_DATA_DIR: temporaryDir(),
});
const service = await startService(config, { api: true, worker: true }, logger);
const [api, monitor] = [httpClient(service.url!), httpClient(service.monitorUrl!)];
const typst = (contents) => ({ type: "typst", contents });
const json = ({ body }) => JSON.parse(String(body));

afterAll(async () => {
  [api, monitor].forEach((client) => client.close());
  await service.stop();
  rmSync(config.dataDir, { recursive: true });
});

test("metrics count compiles, hits and processes, on a port that serves nothing else", async () => {
  for (let round = 0; round < 3; round++) await api.post("/v1/render.svg", typst("counted"));
  const text = String((await monitor.get("/metrics")).body);
  for (const line of [
    'figtex_compile_duration_seconds_count{engine="typst",outcome="ok"} 1',
    'figtex_cache_requests_total{kind="rendition",result="hit"} 2',
    'figtex_cache_requests_total{kind="rendition",result="miss"} 1',
    'figtex_http_request_duration_seconds_count{method="POST",route="/v1/render.:format",status="200"} 3',
    'figtex_warm_processes{kind="tasks"} 1',
    "figtex_queue_depth 0",
  ])
    expect(text.split("\n")).toContain(line);
  const statuses = ["/healthz", "/readyz", "/v1/engines"].map(
    async (path) => (await monitor.get(path)).status,
  );
  expect(await Promise.all(statuses)).toEqual([200, 200, 404]);
});

test.each([30, 3000])(
  "an SVG of %i words is compressed as the client asks, with a tag for each coding",
  async (words) => {
    const { links } = json(await api.post("/v1/documents", typst(`#lorem(${words})`)));
    const plain = await api.get(links.svg);
    expect(plain.headers).toMatchObject({
      "x-content-type-options": "nosniff",
      "content-security-policy": expect.stringContaining("default-src 'none'"),
      vary: expect.stringContaining("Accept-Encoding"),
    });
    const tags = new Set([plain.headers.etag]);
    for (const [coding, unpack] of Object.entries({ gzip: gunzipSync, br: brotliDecompressSync })) {
      for (let round = 0; round < 2; round++) {
        const accept = { "accept-encoding": coding };
        const { headers, body } = await api.get(links.svg, accept);
        expect([headers["content-encoding"], unpack(body).equals(plain.body)]).toEqual([coding, true]);
        expect(body.length).toBeLessThan(plain.body.length / 2);
        const again = await api.get(links.svg, { ...accept, "if-none-match": headers.etag });
        expect([again.status, again.headers.etag, again.headers.vary]).toEqual([
          304,
          headers.etag,
          headers.vary,
        ]);
        tags.add(headers.etag);
      }
    }
    expect(tags.size).toBe(3);
  },
);

test("JSON is compressed too, and a raster is not", async () => {
  const gzip = { "accept-encoding": "gzip" };
  expect(JSON.parse(String(gunzipSync((await api.get("/openapi.json", gzip)).body)))).toHaveProperty("paths");
  expect((await api.get("/v1/render.png?typst=counted", gzip)).headers["content-encoding"]).toBeUndefined();
  const headers = [
    "gzip, deflate, br",
    "br;q=0.5, GZIP",
    "*",
    "br;q=0, *",
    "gzip;q=0",
    "identity",
    "",
    "br;q=.",
  ];
  expect(headers.map(chooseCoding)).toEqual(["br", "gzip", "br", "gzip", ...Array(4).fill(undefined)]);
});

test("the log names requests by id and holds no document text", async () => {
  const named = await api.get("/v1/render.svg?typst=PRIVATE", { "x-request-id": "from-the-proxy" });
  const failed = await api.post("/v1/documents", typst("#PRIVATE"));
  await api.get("/PRIVATE?PRIVATE", { "x-request-id": "not an id: PRIVATE" });
  const cause = new Error("PRIVATE\n    at PRIVATE");
  logCompile(logger, {
    hash: "",
    engine: "",
    seconds: 0,
    problem: new Problem("engine_crashed", "PRIVATE", {}, cause),
  });
  logger.error({ err: new SyntaxError('Unexpected token in "PRIVATE"') }, "unexpected error");
  await vi.waitFor(() => expect(lines.join("")).toContain('"route":"none","status":404'), 60_000);
  expect(lines.map((line) => JSON.parse(line))).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ reqId: "from-the-proxy", status: 200, hash: named.headers["figtex-hash"] }),
      expect.objectContaining({ reqId: failed.headers["x-request-id"], status: 422, code: "compile_error" }),
    ]),
  );
  expect(lines.join("")).not.toContain("PRIVATE");
});

test("a full queue refuses new work, but no hit, no equal request and no batch", async () => {
  const { worker } = service.runtime;
  const run = worker!.run.bind(worker);
  let release!: () => void;
  const held = new Promise<void>((resolve) => (release = resolve));
  vi.spyOn(worker!, "run").mockImplementation((job) => held.then(() => run(job)));
  const post = (contents, wait = 0) => api.post(`/v1/documents?wait=${wait}`, typst(contents));
  expect([(await post("held")).status, (await post("held")).status, (await post("counted")).status]).toEqual([
    202, 202, 200,
  ]);
  const refused = await post("one more");
  expect([refused.status, json(refused).code, refused.headers["retry-after"]]).toEqual([
    429,
    "queue_full",
    "1",
  ]);
  const batch = api.post("/v1/batches?wait=80", { documents: [typst("in a batch")] });
  release();
  expect(json(await batch)).toMatchObject({ done: 1, failed: 0 });
  expect([(await post("held", 80)).status, (await post("one more", 80)).status]).toEqual([200, 200]);
});
