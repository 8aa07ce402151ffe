/** Chooses where ticks go. Pure. */
import { range, ticks as roundValues } from "d3-array";
import type { Ticks } from "../../model/figure/ruler.js";
import type { ScaleName } from "../../model/scales.js";
import { SCALES } from "../../model/scales.js";

export type Limits = [low: number, high: number];

export interface Chosen {
  values: number[];
  /** They are powers of this base, or 0, and are written as such. */
  base?: number;
  /** They are multiples of `multiple`, in steps of 1 / `parts` or more. */
  parts?: number;
}

const BASES: Partial<Record<ScaleName, number>> = { log10: 10, log2: 2, log: Math.E };

export function within(value: number, [low, high]: Limits, scale: ScaleName): boolean {
  const { forward } = SCALES[scale];
  const slack = 1e-9 * (forward(high) - forward(low));
  return forward(value) >= forward(low) - slack && forward(value) <= forward(high) + slack;
}

/** At least three round values where more than two are asked for, so that the scale can be read. */
function linear([low, high]: Limits, count: number): number[] {
  let values = roundValues(low, high, count);
  for (let more = count + 1; values.length < Math.min(3, count) && more < count + 5; more++)
    values = roundValues(low, high, more);
  return values;
}

function power(base: number, exponent: number): number {
  return base === 10 ? Number(`1e${exponent}`) : base ** exponent;
}

function exponents(low: number, high: number, count: number): number[] {
  const all = range(Math.ceil(low - 1e-9), Math.floor(high + 1e-9) + 1);
  const step = [1, 2, 3, 5, 10, 20, 50, 100, 200].find((each) => all.length / each <= count + 2) ?? 500;
  return all.filter((exponent) => exponent % step === 0);
}

function logarithmic(limits: Limits, scale: ScaleName, count: number): Chosen {
  const base = BASES[scale]!;
  const [low, high] = limits.map(SCALES[scale].forward) as Limits;
  const powers = exponents(low, high, count).map((exponent) => power(base, exponent));
  if (powers.length >= 2) return { values: powers, base };
  const decades = range(Math.floor(Math.log10(limits[0])), Math.ceil(Math.log10(limits[1])) + 1);
  const values = decades
    .flatMap((exponent) => [1, 2, 5].map((digit) => Number(`${digit}e${exponent}`)))
    .filter((value) => within(value, limits, scale));
  return { values: values.length >= 3 ? values : linear(limits, count) };
}

/** Zero and powers of ten on both sides of it. */
function symmetric(limits: Limits, scale: ScaleName, count: number): Chosen {
  const [low, high] = limits;
  const bothSides = low < 0 && high > 0;
  const nearest = low <= 0 && high >= 0 ? 1 : Math.max(1, Math.min(Math.abs(low), Math.abs(high)));
  const all = exponents(
    Math.log10(nearest),
    Math.log10(Math.max(-low, high, 1)),
    bothSides ? count / 2 : count,
  );
  // 1 is too near 0 where decades are skipped, and always on a pseudolog scale.
  const kept = all.filter((exponent) => exponent > 0 || (scale === "symlog10" && all[1] === 1));
  const powers = kept.map((exponent) => power(10, exponent));
  const values = [...powers.map((value) => -value).reverse(), 0, ...powers].filter((value) =>
    within(value, limits, scale),
  );
  return values.length >= 3 ? { values, base: 10 } : { values: linear(limits, count) };
}

function logit(limits: Limits, count: number): number[] {
  const deepest = -Math.log10(Math.min(limits[0], 1 - limits[1]));
  const tails = exponents(1, Math.min(deepest, 15), count / 2).map((exponent) => power(10, -exponent));
  const values = [...tails.toReversed(), 0.5, ...tails.map((tail) => Number((1 - tail).toFixed(15)))];
  const inside = values.filter((value) => within(value, limits, "logit"));
  return inside.length >= 3 ? inside : linear(limits, count);
}

function multiples([low, high]: Limits, multiple: number, count: number): Chosen {
  const span = (high - low) / multiple;
  const parts = [12, 8, 6, 4, 2].find((each) => span * each <= count + 1) ?? 1;
  const counted: Limits = [(low / multiple) * parts - 1e-9, (high / multiple) * parts + 1e-9];
  const steps = span * parts <= count + 2 ? range(Math.ceil(counted[0]), counted[1]) : linear(counted, count);
  const whole = steps.filter(Number.isInteger).slice(0, 1000);
  if (whole.length < 2) return { values: linear([low, high], count) };
  return { values: whole.map((step) => (step * multiple) / parts), parts };
}

export function automaticTicks(
  ticks: Extract<Ticks, { n: number }>,
  limits: Limits,
  scale: ScaleName,
): Chosen {
  const { n, multiple } = ticks;
  if (multiple) return multiples(limits, multiple, n);
  if (BASES[scale]) return logarithmic(limits, scale, n);
  if (scale === "pseudolog10" || scale === "symlog10") return symmetric(limits, scale, n);
  return { values: scale === "logit" ? logit(limits, n) : linear(limits, n) };
}

/** Values between the ticks and beyond them, as far as the limits. Decades get 2 to 9 unless told otherwise. */
export function minorTicks(
  major: Chosen,
  asked: number | number[] | undefined,
  { limits, scale }: { limits: Limits; scale: ScaleName },
): number[] {
  const inside = (value: number): boolean => within(value, limits, scale);
  if (Array.isArray(asked)) return asked.filter(inside);
  const values = major.values.toSorted((a, b) => a - b);
  if (values.length < 2) return [];
  const { forward, inverse } = SCALES[major.base ? scale : "identity"];
  const beyond = (end: number, next: number): number => inverse(2 * forward(end) - forward(next));
  const stops = [beyond(values[0]!, values[1]!), ...values, beyond(values.at(-1)!, values.at(-2)!)];
  return stops
    .slice(1)
    .flatMap((to, index) => {
      const from = stops[index]!;
      const decades = major.base === 10 ? Math.round(Math.log10(to / from)) : 0;
      if (asked === undefined && Number.isFinite(decades) && Math.abs(decades) > 1)
        return range(1, Math.abs(decades)).map((step) => from * 10 ** (step * Math.sign(decades)));
      const intervals = asked ?? (Math.abs(decades) === 1 ? 9 : 2);
      return range(1, intervals).map((step) => from + ((to - from) * step) / intervals);
    })
    .filter(inside);
}
