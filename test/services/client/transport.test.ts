/** The client against answers that a healthy service does not give on demand. */
import fc from "fast-check";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Problem } from "../../../model/problem.js";
import { eventData } from "../../../services/client/events.js";
import { createClient } from "../../../services/client/index.js";

beforeEach(() => void vi.useFakeTimers({ now: 0 }));
afterEach(() => void vi.useRealTimers());

const json = (value, status = 200, headers = {}) => new Response(JSON.stringify(value), { status, headers });
const refusal = (code, headers = {}) => {
  const problem = new Problem(code, "Refused.");
  return json(problem, problem.status, headers);
};

/** A client whose requests get these answers in turn, with the time and content of each request. */
function scripted(answers, options = {}) {
  const requests: any[] = [];
  async function fetch(url, init) {
    const answer = answers[requests.push({ at: Date.now(), url, ...init }) - 1];
    if (answer instanceof Error) throw answer;
    return answer;
  }
  return { client: createClient({ fetch, ...options }), requests };
}

/** The result or the error, once all waits have passed. */
async function settled(promise) {
  const outcome = promise.catch((error) => error);
  await vi.runAllTimersAsync();
  return outcome;
}

test.each(["7", new Date(7000).toUTCString()])("waits out Retry-After: %s", async (wait) => {
  const { client, requests } = scripted([
    refusal("rate_limited", { "retry-after": wait }),
    json({ hash: "h" }),
  ]);
  expect(await settled(client.compile("a"))).toEqual({ hash: "h" });
  expect(requests[1].at).toBeGreaterThanOrEqual(7000);
  expect(requests[1].at).toBeLessThan(8000);
});

test("tries again after a lost connection or a gateway's error, but only so often", async () => {
  const faults = () => [
    new TypeError("fetch failed"),
    new Response("<h1>Bad gateway", { status: 502 }),
    json({ hash: "h" }),
  ];
  expect(await settled(scripted(faults()).client.compile("a"))).toEqual({ hash: "h" });
  expect(await settled(scripted(faults(), { retries: 1 }).client.compile("a"))).toMatchObject({
    code: "bad_answer",
    status: 502,
  });
  expect(await settled(scripted(faults(), { retries: 0 }).client.compile("a"))).toMatchObject({
    code: "unreachable",
    status: 0,
  });
});

test.each([
  [refusal("compile_error"), { code: "compile_error", status: 422 }],
  [refusal("engine_unavailable"), { code: "engine_unavailable", status: 503 }],
  [refusal("rate_limited", { "retry-after": "3600" }), { code: "rate_limited", retryAfter: 3600 }],
  [new Response("<!doctype html>"), { code: "bad_answer", status: 200 }],
])("does not try again where that cannot help: %#", async (answer, error) => {
  const { client, requests } = scripted([answer]);
  expect(await settled(client.compile("a"))).toMatchObject({ name: "FigtexError", ...error });
  expect(requests).toHaveLength(1);
});

test("does not take another site's page for a picture", async () => {
  const page = new Response("<!doctype html>", { headers: { "content-type": "text/html" } });
  expect(await settled(scripted([page]).client.render("a"))).toMatchObject({ code: "bad_answer" });
});

test("asks again while the service is at work, with its key and under its prefix", async () => {
  const answers = [json({ status: "queued" }, 202), json({ hash: "h" })];
  const { client, requests } = scripted(answers, { url: "http://127.0.0.1:1/tex/", apiKey: "k" });
  expect(await settled(client.compile("a"))).toEqual({ hash: "h" });
  expect(requests[1]).toMatchObject({
    url: "http://127.0.0.1:1/tex/v1/documents?wait=30",
    headers: { authorization: "Bearer k" },
  });
});

test("an abort ends a wait at once", async () => {
  const { client, requests } = scripted([refusal("rate_limited", { "retry-after": "30" })]);
  const controller = new AbortController();
  setTimeout(() => controller.abort(), 100);
  expect(await settled(client.compile("a", controller))).toMatchObject({ name: "AbortError" });
  expect([requests.length, Date.now()]).toEqual([1, 100]);
});

test("progress goes on after its stream breaks off", async () => {
  const state = (done, status = "running") => ({ id: "b", status, total: 3, done, failed: 0 });
  const stream = (...states) =>
    new Response(states.map((each) => `data: ${JSON.stringify(each)}\n\n`).join(""));
  const { client } = scripted([stream(state(1)), json(state(2)), stream(state(2), state(3, "done"))]);
  const seen: number[] = [];
  await settled(
    (async () => {
      for await (const { done } of client.openBatch("b")) seen.push(done);
    })(),
  );
  expect(seen).toEqual([1, 2, 3]);
});

test("events are read alike however their bytes are cut", async () => {
  vi.useRealTimers();
  const bytes = Buffer.from(":\n\nid: 1\r\ndata: é𝛼\r\n\r\ndata:a\ndata: b\n\ndata: unfinished");
  const property = fc.asyncProperty(fc.array(fc.nat(bytes.length)), async (cuts) => {
    const edges = [0, ...cuts.sort((a, b) => a - b), bytes.length];
    const found: string[] = [];
    for await (const data of eventData(
      ReadableStream.from(edges.slice(1).map((to, at) => bytes.subarray(edges[at], to))),
    ))
      found.push(data);
    expect(found).toEqual(["é𝛼", "a\nb"]);
  });
  await fc.assert(property, { seed: 8 });
});
