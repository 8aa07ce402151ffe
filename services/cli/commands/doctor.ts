import type { Command } from "commander";
import type { EngineName } from "../../../model/engines.js";
import { Problem } from "../../../model/problem.js";
import { readConfig } from "../../config/index.js";
import type { Backend } from "../backend.js";
import { withBackend } from "../backend.js";
import { failureOf, paint, printable, printJson } from "../failure.js";
import type { Flags } from "../flags.js";
import { serverOptions } from "../flags.js";
import { command } from "./command.js";

interface Check {
  name: string;
  ok: boolean;
  /** Whether figtex is of no use without it. */
  essential: boolean;
  detail: string;
  /** What to do, where it does not work. */
  hint?: string;
}

const USES: Record<EngineName, string> = {
  pdflatex: "LaTeX",
  lualatex: "Lua, and system fonts",
  xelatex: "system fonts, and all of Unicode",
  tectonic: "LaTeX without TeX Live",
  mathjax: "math without any TeX",
  typst: "Typst",
  ghostscript: "EPS",
};

const SANDBOX_HINT = "Install bubblewrap (apt install bubblewrap), and allow unprivileged user namespaces.";
const TIKZ_HINT = "Install TikZ (apt install texlive-pictures, or tlmgr install pgf pgfplots).";
const REDIS_HINT = "Start Redis (redis-server), or unset FIGTEX_REDIS_URL for the embedded queue.";

async function attempt(check: Omit<Check, "ok">, work: () => Promise<unknown>): Promise<Check> {
  const { hint, ...rest } = check;
  try {
    await work();
    return { ...rest, ok: true };
  } catch (error) {
    const { message, diagnostics } = failureOf(error);
    return {
      ...rest,
      ok: false,
      detail: message,
      hint: hint ?? diagnostics[0]?.hint ?? "Run ./scripts/setup.",
    };
  }
}

/** Connects as the service does, and so finds what would stop that: a wrong password, a newer store. */
export function checkRedis(url: string): Promise<Check> {
  return attempt({ name: "redis", essential: true, detail: "it answers" }, async () => {
    const { RedisLink } = await import("../../../cache/redis/link.js");
    const link = await RedisLink.open(url, () => undefined);
    const { up } = link;
    link.close();
    if (!up)
      throw new Problem("unavailable", `Redis at ${new URL(url).host} cannot be reached.`, {
        hint: REDIS_HINT,
      });
  });
}

async function checksOf(backend: Backend, redisUrl: string | undefined): Promise<Check[]> {
  const { engines, sandbox } = await backend.engines();
  const checks = engines.map(({ name, available, version, hint }): Check => {
    const detail = [version, `for ${USES[name]}`].filter(Boolean).join(", ");
    return { name, ok: available, essential: false, detail, ...(hint && { hint }) };
  });
  const confined = sandbox !== "none";
  const detail = confined ? sandbox : "engines are not confined, so render only documents that you trust";
  checks.push({
    name: "sandbox",
    ok: confined,
    essential: false,
    detail,
    ...(!confined && { hint: SANDBOX_HINT }),
  });
  // A label that was never rendered proves more than one from the store.
  const fresh = `$x_{${Date.now()}}$`;
  for (const format of ["svg", "pdf", "png"] as const) {
    const check = { name: format, essential: true, detail: "a label was rendered" };
    checks.push(await attempt(check, () => backend.render(fresh, { format })));
  }
  const tikz = { name: "tikz", essential: false, detail: "a picture was compiled", hint: TIKZ_HINT };
  checks.push(await attempt(tikz, () => backend.compile(`\\tikz\\node[draw]{${fresh}};`)));
  if (redisUrl) checks.push(await checkRedis(redisUrl));
  return checks;
}

function lineOf({ name, ok, essential, detail, hint }: Check): string {
  const color = ok ? "green" : essential ? "red" : "yellow";
  const word = { green: "ok", red: "fail", yellow: "off" }[color];
  const fix = hint ? `\n${" ".repeat(17)}${hint}` : "";
  return `${paint(color, word.padEnd(4), process.stdout)} ${printable(name.padEnd(12) + detail + fix)}\n`;
}

async function doctor(flags: Flags): Promise<void> {
  const redisUrl = flags.server ? undefined : readConfig().redisUrl;
  const checks = await withBackend(flags, (backend) => checksOf(backend, redisUrl));
  const ok = checks.every((check) => check.ok || !check.essential);
  if (!ok) process.exitCode = 1;
  if (flags.json) return printJson({ ok, checks });
  process.stdout.write(checks.map(lineOf).join(""));
}

export const doctorCommand: Command = command("doctor", {
  summary: "Tell what works, and how to fix the rest.",
  options: serverOptions(),
  examples: `
  figtex doctor
  figtex doctor --server http://127.0.0.1:3000 --json`,
}).action(doctor);
