/** The log as a person at a terminal reads it. */
import type { DestinationStream } from "pino";
import { paint, printable } from "./failure.js";

const WARN = 40;

function sentence({ msg, ...fields }: Record<string, unknown>): string[] {
  const { method, route, status, ms, code } = fields;
  if (msg === "request")
    return [[method, route, status, code, `${Math.round(Number(ms))} ms`].filter(Boolean).join(" ")];
  const url = /^figtex is listening on (\S+)/.exec(String(msg))?.[1];
  if (url) return [String(msg), `  playground  ${url}/`, `  reference   ${url}/docs`, "  Ctrl-C stops it."];
  const details = Object.entries(fields).map(([name, value]) => `${name}=${JSON.stringify(value)}`);
  return [[msg, ...details].join(" ")];
}

export const plainLog: DestinationStream = {
  write(line) {
    const {
      level,
      time,
      pid: _,
      hostname: __,
      reqId: ___,
      ...fields
    } = JSON.parse(line) as Record<string, unknown>;
    const clock = paint("dim", new Date(Number(time)).toTimeString().slice(0, 8), process.stdout);
    for (const text of sentence(fields).map(printable))
      process.stdout.write(
        `${clock} ${Number(level) >= WARN ? paint("yellow", text, process.stdout) : text}\n`,
      );
  },
};
