/** A document that loops or crashes disturbs no other, and nothing outlives the service. */
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { afterEach, describe, expect, test, vi } from "vitest";
import { family } from "../bench/harness.js";
import { temporaryDir } from "../support/folders.js";
import { startProcess } from "../support/processes.js";
import { clientOf } from "../support/service.js";
import { missing } from "../support/tools.js";

const LOOP = String.raw`\immediate\openout5=looping.txt \immediate\closeout5 \def\a{\a}\a`;
const eventually = (check) => vi.waitFor(check, { timeout: 80_000, interval: 100 });
let stop = async () => {};
afterEach(() => stop());

function isAlive(pid) {
  try {
    return !/\) [ZX] /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

/** A service with a temporary folder of its own, in which a document is looping. */
async function busyService(variables) {
  const tmp = temporaryDir();
  const running = await startProcess(["serve"], { TMPDIR: tmp, FIGTEX_GRACE: "0", ...variables });
  stop = async () => {
    await running.stop();
    rmSync(tmp, { recursive: true, force: true });
  };
  const client = clientOf(() => running.url);
  const answer = client.post("/v1/documents?wait=85", { type: "tex", contents: LOOP });
  answer.catch(() => undefined);
  await eventually(() => expect(String(readdirSync(tmp, { recursive: true }))).toContain("looping.txt"));
  return { ...client, running, tmp, answer, pid: Number(/"pid":(\d+)/.exec(running.output)![1]) };
}

describe.skipIf(missing("pdflatex", "bwrap") || !existsSync("/proc/self"))("processes", () => {
  test.each([
    ["SIGKILL", "bubblewrap"],
    ["SIGKILL", "none"],
    ["SIGTERM", "bubblewrap"],
  ] as const)("after %s with the sandbox %s no process or folder is left", async (signal, sandbox) => {
    const { running, tmp, pid, request } = await busyService({ FIGTEX_SANDBOX: sandbox });
    const { confinement }: any = await (await request("/v1/engines")).json();
    expect(confinement.not_confined.includes("file_reads")).toBe(sandbox === "none");
    const processes = family(pid);
    expect(processes.length).toBeGreaterThan(2);
    await running.kill(signal);
    await eventually(() => expect([processes.filter(isAlive), readdirSync(tmp)]).toEqual([[], []]));
  });

  test("others are served beside a loop, and SIGTERM lets it run to its own refusal", async () => {
    const { running, answer, compile, problem } = await busyService({
      FIGTEX_TIMEOUT: "12",
      FIGTEX_GRACE: "80",
    });
    let answered = false;
    void answer.then(() => (answered = true));
    const [crash, label] = await Promise.all([
      problem({ type: "tex", contents: "\\def\\a{\\a\\a}\\a" }),
      compile("$y$"),
    ]);
    expect([crash.status, label.engine, answered]).toEqual([422, "pdflatex", false]);
    const exit = running.kill("SIGTERM");
    expect(await (await answer).json()).toMatchObject({ status: 422, code: "timeout" });
    expect(await exit).toBe(0);
  });
});
