import type { Command } from "commander";
import { Option } from "commander";
import { signUrl } from "../../signing.js";
import { misuse, printJson } from "../failure.js";
import { readFlags } from "../flags.js";
import { command } from "./command.js";

function sign(url: string, flags: { apiKey?: string; expires: string; json?: boolean }): void {
  const key = flags.apiKey || process.env.FIGTEX_API_KEYS?.split(/[\s,]+/).find(Boolean);
  if (!key) throw misuse("There is no key to sign with.", "Pass --api-key, or set FIGTEX_API_KEY.");
  if (!/^[^?]*\/v1\/(render\.|documents\/)/.test(url))
    throw misuse("Only an address under /v1/render or /v1/documents can be signed.");
  const lifeMs = readFlags({ "--expires": flags.expires }, (read) => read.duration("--expires")) ?? 0;
  const expires = new Date(Date.now() + lifeMs);
  const signed = signUrl(url, { key, expires });
  if (flags.json) printJson({ url: signed, expires });
  else process.stdout.write(`${signed}\n`);
}

export const signCommand: Command = command("sign", {
  summary: "Sign a picture's address, so that an <img> can fetch it without a key.",
  options: [
    new Option("--api-key <key>", "One of the service's keys; else the first of FIGTEX_API_KEYS.").env(
      "FIGTEX_API_KEY",
    ),
    new Option("--expires <time>", "How long it works, such as 90m, 12h or 30d.").default("1d"),
    new Option("--json", "Print the result as JSON."),
  ],
  examples: `
  figtex sign 'http://127.0.0.1:3000/v1/render.svg?tex=$x^2$' --expires 7d`,
})
  .argument("<url>", "The address, or its path and query.")
  .action(sign);
