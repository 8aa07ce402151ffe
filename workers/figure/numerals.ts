/** Writes numbers as math, in TeX or in Typst. Pure. */
import { formatLocale } from "d3-format";
import type { Lettering } from "../../model/documents/figure.js";
import { parseTickFormat } from "../../model/figure/tick-format.js";
import type { Chosen } from "./ticks.js";

type Language = Lettering["language"];

const SYNTAX = {
  tex: {
    raised: (text: string) => `^{${text}}`,
    times: "\\times",
    pi: "\\pi",
    over: "/",
    comma: "{,}",
    percent: "\\%",
  },
  typst: {
    raised: (text: string) => `^(${text})`,
    times: " times ",
    pi: " pi",
    over: "\\/",
    comma: '","',
    percent: "%",
  },
};

const LOCALE = formatLocale({ decimal: ".", thousands: ",", grouping: [3], currency: ["", ""], minus: "-" });

/** The share by which a label may miss a value whose decimals go on. */
const NEAR = 5e-3;

/** The fewest decimals that write each of the values, up to rounding error. */
function decimalsFor(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const steps = sorted.slice(1).map((value, index) => value - sorted[index]!);
  const finest = Math.min(...steps.filter((step) => step > 0), Math.max(...values.map(Math.abs)) || 1);
  const fits = (decimals: number, share: number): boolean =>
    values.every((value) => Math.abs(Number(value.toFixed(decimals)) - value) <= share * finest);
  const fewest = (share: number): number =>
    Array.from({ length: 21 }).findIndex((_, count) => fits(count, share));
  // Thirds and multiples of pi have no end, and are cut where they can be told apart.
  const [exact, near] = [fewest(1e-6), fewest(NEAR)];
  return near < 0 ? 20 : exact >= 0 && exact <= near + 2 ? exact : near;
}

function fixed(value: number, decimals: number): string {
  return value.toFixed(decimals).replace(/^-(?=[0.]*$)/, "");
}

function scientific(mantissa: string, exponent: number, language: Language): string {
  const { times, raised } = SYNTAX[language];
  return `${mantissa}${times}10${raised(String(exponent))}`;
}

/** Numbers that stand together: plain or with powers of ten, and if `even` all with the same decimals. */
export function plainNumbers(values: number[], language: Language, even = true): string[] {
  const largest = Math.max(0, ...values.map(Math.abs));
  if (largest === 0 || (largest >= 1e-3 && largest < 1e6)) {
    const decimals = decimalsFor(values);
    const texts = values.map((value) => fixed(value, decimals));
    if (even) return texts;
    // An uneven scale sets small values far apart, so one that these decimals would falsify stands alone.
    return values.map((value, index) =>
      Math.abs(Number(texts[index]) - value) > NEAR * Math.abs(value)
        ? plainNumbers([value], language)[0]!
        : texts[index]!.replace(/\.0+$|(?<=\.\d*[1-9])0+$/, ""),
    );
  }
  const parts = values.map((value) => value.toExponential(14).split("e").map(Number) as [number, number]);
  const decimals = decimalsFor(parts.map(([mantissa]) => mantissa));
  return parts.map(([mantissa, exponent]) =>
    mantissa === 0 ? "0" : scientific(fixed(mantissa, decimals), exponent, language),
  );
}

function powerOf(base: number, value: number, language: Language): string {
  if (value === 0) return "0";
  const exponent = Math.round(Math.log(Math.abs(value)) / Math.log(base));
  return `${value < 0 ? "-" : ""}${base === Math.E ? "e" : base}${SYNTAX[language].raised(String(exponent))}`;
}

function commonDivisor(a: number, b: number): number {
  return b === 0 ? a : commonDivisor(b, a % b);
}

function fractionOfPi(steps: number, parts: number, language: Language): string {
  if (steps === 0) return "0";
  const { pi, over } = SYNTAX[language];
  const divisor = commonDivisor(Math.abs(steps), parts);
  const [above, below] = [Math.abs(steps) / divisor, parts / divisor];
  return `${steps < 0 ? "-" : ""}${above === 1 ? pi.trim() : above + pi}${below === 1 ? "" : over + below}`;
}

/** The label of a value in a format such as "{:.1f} kg". The number is math, wherever it stands. */
export function formatted(value: number, format: string, language: Language): string {
  const { before, specifier, after } = parseTickFormat(format)!;
  const { comma, percent } = SYNTAX[language];
  const [, digits = "", exponent, prefix = ""] = /^(.*?)(?:e([-+]\d+))?(\p{L}?)$/u.exec(
    LOCALE.format(specifier)(value).trim(),
  )!;
  const plain = digits.replaceAll(",", comma).replace("%", percent);
  const number = exponent ? scientific(plain, Number(exponent), language) : plain;
  const [opens, closes] = [before, after].map((text) => (text.match(/(?<!\\)\$/g)?.length ?? 0) % 2 === 1);
  if (opens && closes) return before + number + prefix + after;
  const literal = (text: string, lone?: boolean): string => (lone ? text.replace(/(?<!\\)\$/, "\\$") : text);
  return `${literal(before, opens)}$${number}$${prefix}${literal(after, closes)}`;
}

export interface Wording {
  language: Language;
  format?: string | undefined;
  multiple?: number | undefined;
  suffix?: string | undefined;
  /** Whether the ticks are evenly spaced, so that equal decimals suit them. */
  even: boolean;
}

export function tickLabels({ values, base, parts }: Chosen, wording: Wording): string[] {
  const { language, format, multiple = 1, suffix, even } = wording;
  if (format !== undefined) return values.map((value) => formatted(value, format, language));
  const math = (text: string): string => `$${text}$`;
  if (base) return values.map((value) => math(powerOf(base, value, language)));
  const isPi = Math.abs(multiple - Math.PI) < 1e-4 && /^(|π|\$?\\?pi\$?)$/.test(suffix ?? "");
  if (parts && isPi)
    return values.map((value) => math(fractionOfPi(Math.round((value / multiple) * parts), parts, language)));
  if (!parts || !suffix) return plainNumbers(values, language, even).map(math);
  const counts = values.map((value) => value / multiple);
  return plainNumbers(counts, language).map((count) => math(count) + suffix);
}
