import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import cors from "@fastify/cors";
import Fastify from "fastify";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { createRenderer, figtexPlugin, Problem } from "../../../services/cli/library/index.js";
import { FEW_ENGINES } from "../../support/engines.js";
import { temporaryDir } from "../../support/folders.js";
import { startRedis } from "../../support/redis.js";
import { openService } from "../../support/service.js";
import { missing, texBoxes } from "../../support/tools.js";

const dataDir = temporaryDir();
afterAll(() => rmSync(dataDir, { recursive: true, force: true }));

function processTable() {
  const rows = execFileSync("ps", ["-Aww", "-o", "pid=,ppid=,stat=,args="], { encoding: "utf8" });
  return [...rows.matchAll(/^ *(\d+) +(\d+) +[^Z ]\S* +(.*)/gm)].map(([, pid, parent, command]) => ({
    pid: Number(pid),
    parent: Number(parent),
    command,
  }));
}

describe.skipIf(missing("pdflatex"))("createRenderer", () => {
  test("renders, compiles, refuses, and finishes its calls before it closes", async () => {
    const renderer = createRenderer({ dataDir });
    const { bytes, mediaType, width, hash } = await renderer.render("$a+b$", { format: "png", density: 3 });
    expect(mediaType).toBe("image/png");
    expect(width).toBeCloseTo(texBoxes(["$a+b$"])[0].width, 1);
    expect(bytes.readUInt32BE(16)).toBe(Math.ceil(width * 3));

    bytes.fill(0);
    expect((await renderer.render({ hash }, { format: "png", density: 3 })).bytes[1]).toBe(0x50);
    const problem = await renderer.compile({ type: "tex", contents: "a\n\\nope" }).catch((error) => error);
    expect(problem).toBeInstanceOf(Problem);
    expect(problem.diagnostics[0]).toMatchObject({ line: 2, message: expect.stringContaining("\\nope") });

    const last = renderer.render("$c$");
    await renderer.close();
    expect(String((await last).bytes)).toContain("<svg");
    await expect(renderer.compile("x")).rejects.toThrow("closed");
  });

  test("takes what the client takes", async () => {
    const renderer = createRenderer({ dataDir });
    onTestFinished(() => renderer.close());
    const hashOf = async (document, options?) => (await renderer.compile(document, options)).hash;
    const figure = (y) => ({ type: "Figure", blocks: [{ type: "Axis", plots: [{ type: "lines", y }] }] });
    expect(await hashOf(figure(Float32Array.of(1, NaN, 3)))).toBe(await hashOf(figure([1, null, 3])));
    const chart = (day) => ({
      type: "VegaLite",
      spec: {
        mark: "tick",
        data: { values: [{ day }] },
        encoding: { x: { field: "day", type: "temporal" } },
      },
    });
    expect(await hashOf(chart(new Date(0)))).toBe(await hashOf(chart("1970-01-01T00:00:00.000Z")));
    const tex = await hashOf({ type: "tex", contents: "$a$", preamble: "\\relax" });
    expect(await hashOf(Buffer.from("$a$"), { fields: { preamble: "\\relax" } })).toBe(tex);
    expect((await renderer.compile(new File(["$a$"], "a.typ"))).type).toBe("TypstDocument");
    expect((await renderer.render("$a$", "pdf")).mediaType).toBe("application/pdf");

    const controller = new AbortController();
    const dropped = renderer.render("$d$", { signal: controller.signal });
    controller.abort(new Error("enough"));
    await expect(dropped).rejects.toThrow("enough");
    const loop: any = { type: "Overlay" };
    loop.base = loop;
    await expect(renderer.compile(loop)).rejects.toMatchObject({ code: "too_large" });
  });

  test("names an option or a setting that is wrong", () => {
    expect(() => createRenderer({ datadir: "x" } as any)).toThrow(/datadir.*dataDir/);
    expect(() => createRenderer({ settings: { FIGTEX_PROCESSES: 0 } })).toThrow("FIGTEX_PROCESSES");
  });

  const endings = {
    "runs out of work": "",
    "calls process.exit": "process.exit(0)",
    "is sent SIGTERM": 'setInterval(() => {}, 1000); process.kill(process.pid, "SIGTERM")',
  };
  test.each(Object.entries(endings))("leaves nothing behind in a program that %s", async (name, ending) => {
    const folder = join(dataDir, name);
    mkdirSync(folder);
    const program = `import { createRenderer } from "figtex";
      const renderer = createRenderer({ dataDir: ${JSON.stringify(`${folder}-data`)} });
      await renderer.render("$x$", { format: "png" });
      process.send("idle");
      await new Promise((resolve) => process.once("message", resolve));
      process.disconnect();
      ${ending}`;
    // Without the sandbox, nothing but the library ends the engines.
    const child = spawn(process.execPath, ["--input-type=module", "-e", program], {
      env: { ...process.env, TMPDIR: folder, FIGTEX_SANDBOX: "none" },
      stdio: ["ignore", "pipe", "pipe", "ipc"],
    });
    let printed = "";
    for (const stream of [child.stdout!, child.stderr!]) stream.on("data", (text) => (printed += text));
    await once(child, "message");
    const engines = processTable().filter(({ parent }) => parent === child.pid);
    const commands = engines.map(({ command }) => command).join("\n");
    expect(commands).toMatch(/pdf(la)?tex/);
    expect(commands).not.toMatch(/lua(la|hb)?tex|xe(la)?tex|tectonic/);

    child.send("end");
    const [status, signal] = await once(child, "exit");
    expect(status ?? signal).toBe(name.includes("SIGTERM") ? "SIGTERM" : 0);
    expect(printed).toBe("");
    expect(readdirSync(folder)).toEqual([]);
    const left = () => processTable().filter(({ pid }) => engines.some((each) => each.pid === pid));
    await vi.waitFor(() => expect(left()).toEqual([]), 30_000);
  });
});

test("the plugin serves under a prefix, and leaves the application's own routes alone", async () => {
  const app = Fastify();
  await app.register(cors);
  app.post("/echo", async ({ body }) => ({ body, links: { self: "/v1/mine" } }));
  await app.register(figtexPlugin, { prefix: "/tex", dataDir });
  const post = (url, payload) => app.inject({ method: "POST", url, payload });
  try {
    const handle = (await post("/tex/v1/documents", { type: "typst", contents: "$x$" })).json();
    expect((await app.inject(handle.links.svg)).body).toContain("<svg");
    expect((await post("/tex/v1/lookup", { hashes: [handle.hash] })).json().results).toEqual([handle]);
    const pending = await post("/tex/v1/documents?wait=0", { type: "typst", contents: "$y$" });
    expect(pending.headers.location).toBe(`/tex/v1/documents/${pending.json().hash}`);
    expect((await post("/tex/v1/documents", { type: "nope" })).json().code).toBe("invalid_request");
    const batch = (await post("/tex/v1/batches?wait=60", { documents: [handle] })).json();
    expect((await app.inject(batch.links.self)).json().results).toEqual([handle]);
    expect((await post("/echo", { a: 1 })).json()).toEqual({ body: { a: 1 }, links: { self: "/v1/mine" } });
  } finally {
    await app.close();
  }
});

test.skipIf(missing("redis-server"))(
  "with Redis, the plugin can leave the work to a worker elsewhere",
  async () => {
    const redis = await startRedis();
    onTestFinished(redis.stop);
    const settings = { ...FEW_ENGINES, FIGTEX_REDIS_URL: redis.url };
    const app = Fastify();
    await app.register(figtexPlugin, {
      prefix: "/tex",
      dataDir: join(dataDir, "api"),
      settings,
      worker: false,
    });
    onTestFinished(() => app.close());
    const worker = await openService(settings, { api: false, worker: true });
    onTestFinished(worker.stop);
    const payload = { type: "typst", contents: "#box(width: 30pt, height: 10pt, fill: red)" };
    const handle = (await app.inject({ method: "POST", url: "/tex/v1/documents", payload })).json();
    expect(handle.width).toBeCloseTo(30, 1);
    expect((await app.inject(handle.links.svg)).body).toContain("<svg");
  },
);
