/** CSS lengths and angles as plain numbers. */

export const DEFAULT_FONT_SIZE = 16;
export const NUMBER = /[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/gi;

const DIMENSION = new RegExp(`^(${NUMBER.source})([a-z]*|%)$`, "i");

const PX_PER_UNIT = new Map([
  ["", 1],
  ["px", 1],
  ["pt", 96 / 72],
  ["pc", 16],
  ["in", 96],
  ["cm", 96 / 2.54],
  ["mm", 96 / 25.4],
  ["q", 96 / 101.6],
  ["rem", DEFAULT_FONT_SIZE],
]);

const EM_PER_UNIT = new Map([
  ["em", 1],
  ["ex", 0.5],
  ["ch", 0.5],
]);

const DEGREES_PER_UNIT = new Map([
  ["", 1],
  ["deg", 1],
  ["rad", 180 / Math.PI],
  ["grad", 0.9],
  ["turn", 360],
]);

/** What relative lengths count from, in px. A length whose base is absent has no value. */
export interface LengthBase {
  em?: number | undefined;
  percent?: number | undefined;
}

function scaled(text: string | undefined, factor: (unit: string) => number | undefined): number | undefined {
  const [, number, unit = ""] = DIMENSION.exec(text?.trim() ?? "") ?? [];
  const value = Number(number) * (factor(unit.toLowerCase()) ?? NaN);
  return Number.isFinite(value) ? value : undefined;
}

/** A length in px, which are user units. */
export function parseLength(text: string | undefined, base: LengthBase = {}): number | undefined {
  const { em = NaN, percent = NaN } = base;
  return scaled(text, (unit) =>
    unit === "%" ? percent / 100 : (PX_PER_UNIT.get(unit) ?? em * (EM_PER_UNIT.get(unit) ?? NaN)),
  );
}

export function splitList(text: string | undefined): string[] {
  return text?.split(/[\s,]+/).filter(Boolean) ?? [];
}

/** A list of lengths in px, as `x` and `dy` of text have them. */
export function parseLengths(text: string | undefined, base: LengthBase = {}): number[] {
  return splitList(text).map((each) => parseLength(each, base) ?? 0);
}

export function parseDegrees(text: string | undefined): number | undefined {
  return scaled(text, (unit) => DEGREES_PER_UNIT.get(unit));
}

export function formatNumber(value: number): string {
  return String(Number(value.toPrecision(9)));
}

const IN_REM = new RegExp(`(?<![\\w#.-])(${NUMBER.source})rem\\b`, "gi");

/** A value with its lengths in rem as px, where the root's font size is not the default that they are read with. */
export function withoutRem(value: string, rem: number): string {
  if (rem === DEFAULT_FONT_SIZE) return value;
  return value.replace(IN_REM, (_, count: string) => `${formatNumber(Number(count) * rem)}px`);
}

/** Writes absolute lengths as user units, since renderers differ on what a pt or an inch is. */
export function toUserUnits(list: string): string {
  if (!/[\d.](p[txc]|in|[cm]m|q|rem)\b/i.test(list)) return list;
  const convert = (text: string): string => {
    const px = parseLength(text);
    return px === undefined ? text : formatNumber(px);
  };
  return splitList(list).map(convert).join(" ");
}
