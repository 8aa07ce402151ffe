/** Keys, signed URLs, origins and rate limits. */
import { createHmac } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { describe, expect, onTestFinished, test } from "vitest";
import { networkOf, RateLimit } from "../../services/api/guards/rate.js";
import { readConfig } from "../../services/config/index.js";
import { signUrl } from "../../services/signing.js";
import { httpClient } from "../bench/harness.js";
import { FEW_ENGINES } from "../support/engines.js";
import { openService, useService } from "../support/service.js";

const KEY = { "x-api-key": "second" };
const SQUARE = { type: "typst", contents: "#square(size: 9pt)" };
const inSeconds = (seconds) => new Date(Date.now() + 1000 * seconds);

async function open(variables) {
  const service = await openService(variables);
  const client = httpClient(service.url!);
  onTestFinished(async () => {
    client.close();
    await service.stop();
  });
  return {
    ...service,
    get: client.get,
    status: async (path, headers = {}) => (await client.get(path, headers)).status,
  };
}

describe("with keys", () => {
  const service = useService({
    ...FEW_ENGINES,
    FIGTEX_API_KEYS: "first, second",
    FIGTEX_PUBLIC_RENDERS: "1",
  });
  const status = async (path, init?) => (await service.request(path, init)).status;
  const links = async () => ((await (await service.post("/v1/documents", SQUARE, KEY)).json()) as any).links;

  test("all but lookups, health and the pages needs one", async () => {
    const { self, svg } = await links();
    for (const path of ["/v1/documents", "/v1/render.svg", "/v1/batches", "/%761/documents"])
      expect((await service.problem(SQUARE, path)).code, path).toBe("unauthorized");
    for (const path of [
      "/v1/render.svg?typst=x",
      "/v1/batches/a",
      "/metrics",
      `${self}/source`,
      `${self}/log`,
    ])
      for (const method of ["GET", "HEAD"]) expect(await status(path, { method }), path).toBe(401);
    for (const path of ["/", "/docs", "/openapi.json", "/healthz", "/readyz", "/v1/engines", self, svg])
      expect(await status(path), path).toBe(200);
  });

  test("either header carries any key, and nothing near one passes", async () => {
    for (const headers of [KEY, { authorization: "Bearer first" }, { authorization: "bearer second" }])
      expect(await status("/metrics", { headers })).toBe(200);
    for (const key of ["firs", "firstt", "FIRST", "first, second", ""]) {
      const response = await service.request("/metrics", { headers: { "x-api-key": key } });
      expect([response.status, response.headers.get("www-authenticate")]).toEqual([
        401,
        'Bearer realm="figtex"',
      ]);
    }
  });

  test("a signed URL works as it is, in any order, until it expires", async () => {
    const path = "/v1/render.svg?typst=a+(b)&scale=2";
    const signed = signUrl(path, { key: "first", expires: inSeconds(1000) });
    const response = await service.request(signed);
    expect(response.status).toBe(200);
    expect(Number(/max-age=(\d+)/.exec(response.headers.get("cache-control")!)![1])).toBeLessThanOrEqual(
      1000,
    );
    const message = "/v1/render.svg?expires=9999999999&scale=2&typst=a%20%28b%29";
    expect(
      await status(
        `${path}&signature=${createHmac("sha256", "second").update(message).digest("hex")}&expires=9999999999`,
      ),
    ).toBe(200);
    for (const forged of [
      signed.replace("scale=2", "scale=3"),
      signed.replace(".svg", ".png"),
      signed.replace("expires=", "expires=1"),
      `${signed}&color=red`,
      `${signed}&scale=2`,
      signUrl(path, { key: "third", expires: inSeconds(1000) }),
      signUrl(path, { key: "first", expires: inSeconds(-1) }),
    ])
      expect(await status(forged), forged).toBe(401);
    expect((await service.post(signed, SQUARE)).status).toBe(401);
  });

  test("callers without a key can make only so much work", async () => {
    const { svg, pdf } = await links();
    expect(await status(`/v1/documents/${"0".repeat(64)}.svg?scale=2`)).toBe(404);
    expect(await status(`${svg}?scale=2`)).toBe(200);
    const refused = await service.request(`${svg}?scale=3`);
    expect([refused.status, Number(refused.headers.get("retry-after")) > 0]).toEqual([429, true]);
    expect([await status(`${svg}?scale=2`), await status(pdf)]).toEqual([200, 200]);
    expect([await status(`${svg}?scale=3`, { headers: KEY }), await status(`${svg}?scale=3`)]).toEqual([
      200, 200,
    ]);
    expect((await service.post("/v1/lookup", { hashes: Array(20_000).fill("0".repeat(64)) })).status).toBe(
      401,
    );
  });
});

test("keyed lookups take a key or a signature, and are not for shared caches", async () => {
  const { post, status, get } = await open({ FIGTEX_API_KEYS: "second", FIGTEX_LOOKUPS: "keyed" });
  const { links }: any = await (await post("/v1/documents", SQUARE, KEY)).json();
  expect((await get(links.svg, KEY)).headers["cache-control"]).toMatch(/^private/);
  expect([await status(links.svg), await status(links.self)]).toEqual([401, 401]);
  expect((await post("/v1/lookup", { hashes: [] })).status).toBe(401);
  expect(await status(signUrl(links.svg, { key: "second", expires: inSeconds(1000) }))).toBe(200);
});

test("without keys, another origin is refused unless CORS allows it", async () => {
  const { get, status, post, request } = await open({
    FIGTEX_CORS_ORIGINS: "loopback https://*.good.example",
    FIGTEX_ALLOWED_HOSTS: "figtex.example",
  });
  const path = "/v1/render.svg?typst=x";
  const image = { "sec-fetch-site": "cross-site" };
  for (const headers of [
    image,
    { ...image, referer: "https://other.example/" },
    { referer: "http://other.example/page" },
    ...["null", "http://localhost.other.example", "https://notgood.example"].map((origin) => ({ origin })),
    { host: "other.example:3000", "sec-fetch-site": "same-origin" },
    { host: "127.0.0.1.other.example" },
  ])
    expect(await status(path, headers), JSON.stringify(headers)).toBe(403);
  const simple = await post("/v1/documents", SQUARE, {
    origin: "https://other.example",
    "content-type": "text/plain",
  });
  expect([simple.status, simple.headers.has("access-control-allow-origin")]).toEqual([403, false]);
  expect(String((await get("/metrics")).body)).not.toContain("figtex_compile_duration_seconds_count");

  for (const headers of [
    {},
    { ...image, referer: "http://localhost:5173/" },
    { host: "figtex.example" },
    { host: "[::1]:1" },
  ])
    expect(await status(path, headers), JSON.stringify(headers)).toBe(200);
  for (const origin of ["http://localhost:5173", "https://app.good.example"]) {
    expect((await get(path, { ...image, origin })).headers).toMatchObject({
      "access-control-allow-origin": origin,
      "access-control-expose-headers": expect.stringMatching(/Figtex-Depth.*ETag/),
    });
    const asked = {
      "access-control-request-method": "DELETE",
      "access-control-request-headers": "x-api-key",
    };
    const { headers } = await request("/v1/batches/a", { method: "OPTIONS", headers: { origin, ...asked } });
    expect(headers.get("access-control-allow-methods")).toContain("DELETE");
    expect(headers.get("access-control-allow-headers")).toBe("x-api-key");
  }
});

describe("rate limits", () => {
  test("count each client's work, by the proxy's word only if it is trusted, and no cached lookup", async () => {
    for (const FIGTEX_TRUST_PROXY of ["", "1", "loopback"]) {
      const { status } = await open({ FIGTEX_RATE_LIMIT: "1", FIGTEX_TRUST_PROXY });
      const from = (addresses) => status("/v1/render.svg", { "x-forwarded-for": addresses });
      expect([await from("192.0.2.1"), await from("192.0.2.9, 192.0.2.1")]).toEqual([400, 429]);
      expect(await from("192.0.2.2")).toBe(FIGTEX_TRUST_PROXY ? 400 : 429);
      expect([await status("/healthz"), await status(`/v1/documents/${"0".repeat(64)}`)]).toEqual([200, 404]);
    }
  });

  test("count lookups if asked to, each key by itself", async () => {
    const { status } = await open({ FIGTEX_LOOKUP_RATE_LIMIT: "1", FIGTEX_API_KEYS: "first,second" });
    const as = (key) => status(`/v1/documents/${"0".repeat(64)}`, { "x-api-key": key });
    expect([await as("first"), await as("first"), await as("second")]).toEqual([404, 429, 404]);
  });

  test("give a minute's allowance at once, and then an even rate", () => {
    const limit = new RateLimit(7);
    expect(Array.from({ length: 8 }, () => limit.take("a", 123.456))).toEqual([0, 0, 0, 0, 0, 0, 0, 9]);
    expect([limit.take("a", 8000), limit.take("a", 9000), limit.take("a", 9000)]).toEqual([1, 0, 9]);
  });

  test("take an IPv6 network for one client", () => {
    expect(networkOf("2001:db8::1")).toBe(networkOf("2001:0db8:0:0:ffff::2"));
    expect(networkOf("2001:db8:0:1::1")).not.toBe(networkOf("2001:db8::1"));
    expect(networkOf("::ffff:192.0.2.1")).toBe("192.0.2.1");
  });
});

describe("settings", () => {
  test("listening beyond loopback takes keys and a sandbox, or a word that says otherwise", async () => {
    const FIGTEX_HOST = "0.0.0.0";
    await expect(openService({ FIGTEX_HOST, FIGTEX_SANDBOX: "none" })).rejects.toThrow("there are no keys");
    expect(readConfig({ FIGTEX_HOST }).worker.sandbox).toBe("bubblewrap");
    expect(readConfig({ FIGTEX_HOST, FIGTEX_SANDBOX: "none" }).worker.sandbox).toBe("none");
    expect([readConfig({}), readConfig({ FIGTEX_HOST })].map(({ access }) => access.rateLimit > 0)).toEqual([
      false,
      true,
    ]);
  });

  test("every one that is at fault is named at start", () => {
    const wrong = {
      FIGTEX_API_KEYS: ",",
      FIGTEX_CORS_ORIGINS: "example.org",
      FIGTEX_TRUST_PROXY: "true",
      FIGTEX_RETENTION: "30",
      FIGTEX_DISK_CACHE_BYTES: "much",
      FIGTEX_RATE_LIMIT: "-1",
    };
    for (const name of Object.keys(wrong)) expect(() => readConfig(wrong)).toThrow(name);
  });

  test("a port that is taken is named", async () => {
    const taken = createServer().listen(0, "127.0.0.1");
    onTestFinished(() => void taken.close());
    await once(taken, "listening");
    const { port } = taken.address() as { port: number };
    await expect(openService({ FIGTEX_METRICS_PORT: String(port) })).rejects.toThrow(
      `Port ${port} is in use`,
    );
  });
});
