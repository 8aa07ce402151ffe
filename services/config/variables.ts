import { statSync } from "node:fs";
import { resolve } from "node:path";
import type { Diagnostic } from "../../model/problem.js";
import { Problem } from "../../model/problem.js";

export type Variables = Record<string, string | undefined>;

interface Range {
  least?: number;
  most?: number;
}

const UNITS: Record<string, number> = { "": 1, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30, t: 2 ** 40 };
const SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400 };

/** Reads environment variables as values, and gathers all that is wrong with them. An empty one is unset. */
export class VariableReader {
  private readonly faults: Diagnostic[] = [];

  constructor(private readonly variables: Variables) {}

  text(name: string): string | undefined {
    return this.variables[name]?.trim() || undefined;
  }

  list(name: string): string[] {
    return (
      this.text(name)
        ?.split(/[\s,]+/)
        .filter(Boolean) ?? []
    );
  }

  number(name: string, fallback: number, range: Range = {}): number {
    return this.ranged(name, Number(this.text(name) ?? fallback), "a number", range);
  }

  integer(name: string, fallback: number, range: Range = {}): number {
    const value = Number(this.text(name) ?? fallback);
    return this.ranged(name, Number.isInteger(value) ? value : NaN, "a whole number", range);
  }

  /** A size, as in "1048576", "512MB" or "2G". The units are powers of 1024. */
  bytes(name: string, fallback: number, range: Range = {}): number {
    const [, amount, unit = ""] =
      /^([\d.]+) *([kmgt]?)i?b?$/.exec((this.text(name) ?? String(fallback)).toLowerCase()) ?? [];
    return this.ranged(
      name,
      Math.floor(Number(amount) * UNITS[unit]!),
      "a size in bytes, such as 64MB,",
      range,
    );
  }

  /** A time with its unit, as in "90m" or "30d", in milliseconds. */
  duration(name: string): number | undefined {
    const value = this.text(name);
    if (value === undefined) return undefined;
    const [, amount, unit = ""] = /^([\d.]+) *([smhd])$/.exec(value) ?? [];
    const seconds = Number(amount) * SECONDS[unit]!;
    if (!(seconds >= 1)) this.fault(name, `must be a time such as 90m, 12h or 30d, not "${value}"`);
    return 1000 * seconds;
  }

  flag(name: string, fallback = false): boolean {
    const value = this.text(name)?.toLowerCase();
    if (value !== undefined && !/^(1|true|yes|on|0|false|no|off)$/.test(value))
      this.fault(name, "must be true or false");
    return value === undefined ? fallback : /^(1|true|yes|on)$/.test(value);
  }

  /** The first choice is the default. */
  choice<const Name extends string>(name: string, choices: readonly Name[]): Name {
    const value = this.text(name) ?? choices[0]!;
    if (!choices.includes(value as Name)) this.fault(name, `must be one of ${choices.join(", ")}`);
    return value as Name;
  }

  choices<const Name extends string>(name: string, choices: readonly Name[]): Name[] {
    const values = this.list(name) as Name[];
    if (!values.every((value) => choices.includes(value)))
      this.fault(name, `must list some of ${choices.join(", ")}`);
    return values;
  }

  url(name: string, protocols: string[]): string | undefined {
    const value = this.text(name);
    if (value && !(URL.canParse(value) && protocols.includes(new URL(value).protocol))) {
      this.fault(name, `must be a URL that starts with ${protocols[0]}//`);
    }
    return value?.replace(/\/$/, "");
  }

  /** A file or folder that exists. */
  path(name: string): string | undefined {
    const value = this.text(name);
    if (value && !statSync(value, { throwIfNoEntry: false }))
      this.fault(name, `names ${value}, which does not exist`);
    return value && resolve(value);
  }

  folder(name: string): string | undefined {
    const path = this.path(name);
    if (path && statSync(path, { throwIfNoEntry: false })?.isDirectory() === false)
      this.fault(name, "must name a folder");
    return path;
  }

  fault(name: string, fault: string): void {
    this.faults.push({ severity: "error", message: `${name} ${fault}.` });
  }

  /** Throws if anything that was read was at fault. */
  finish(): void {
    if (this.faults.length === 0) return;
    throw new Problem("invalid_request", this.faults.map(({ message }) => message).join(" "), this.faults);
  }

  private ranged(
    name: string,
    value: number,
    kind: string,
    { least = 1, most = Number.MAX_SAFE_INTEGER }: Range,
  ): number {
    const bounds = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
    if (!(value >= least && value <= most))
      this.fault(name, `must be ${kind} ${bounds}, not "${this.text(name)}"`);
    return value;
  }
}
