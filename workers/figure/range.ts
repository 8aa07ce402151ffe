/** The limits of an axis in one dimension, which linked axes share. Pure. */
import type { Data } from "../../model/figure/data.js";
import type { ScaleName } from "../../model/scales.js";
import { SCALES } from "../../model/scales.js";
import type { Limits } from "./ticks.js";
import { extentOf } from "./view.js";

export interface RangeSpec {
  scale: ScaleName;
  /** In data; null is automatic. */
  given: Data;
  margin: [number, number];
  /** The positions that the plots cover. */
  extent: Limits | undefined;
}

/** What an axis without data shows. */
function emptyLimits(scale: ScaleName): Limits {
  if (scale === "logit") return [0.01, 0.99];
  return scale.startsWith("log") ? [1, 1000] : [0, 10];
}

/** The positions whose values a number can hold. */
function boundsOf(scale: ScaleName): Limits {
  const { forward } = SCALES[scale];
  if (scale === "logit") return [-700, 36];
  return [forward(scale === "sqrt" ? 0 : scale.startsWith("log") ? 5e-324 : -1e305), forward(1e305)];
}

function isFlat([low, high]: Limits): boolean {
  return !(high - low > Math.max(1e-300, 1e-13 * Math.max(Math.abs(low), Math.abs(high))));
}

function automatic({ scale, given, margin, extent }: RangeSpec): Limits {
  const { forward } = SCALES[scale];
  const [from, to] = given.map((end) => (end === null ? undefined : forward(end!)));
  const covered = extent ?? (emptyLimits(scale).map(forward) as Limits);
  const [low, high] = [from ?? covered[0], to ?? covered[1]];
  if (isFlat([low, high]) && (from === undefined || to === undefined)) {
    const middle = from ?? to ?? low;
    const half = scale === "identity" ? Math.abs(middle) / 2 : 1;
    const reach = half > 1e-290 ? half : 1;
    return [from ?? middle - reach, to ?? middle + reach];
  }
  const span = extent ? high - low : 0;
  return [from ?? low - margin[0] * span, to ?? high + margin[1] * span];
}

export class Range {
  /** Low and high, as positions. */
  positions: Limits;
  readonly scale: ScaleName;
  private readonly given: Data;

  /** The first of linked axes to give a limit sets it for all. */
  constructor(specs: RangeSpec[]) {
    this.scale = specs[0]!.scale;
    const ends = [0, 1].map(
      (end) => specs.map(({ given }) => given[end]).find((limit) => limit !== null) ?? null,
    );
    const crossed = (ends[0] ?? -Infinity) >= (ends[1] ?? Infinity);
    this.given = crossed ? [ends[0]!, null] : ends;
    const extent = extentOf(...specs.map((spec) => spec.extent));
    const margin = [0, 1].map((end) => Math.max(...specs.map((spec) => spec.margin[end]!))) as Limits;
    this.positions = automatic({ scale: this.scale, given: this.given, margin, extent });
    this.cover(this.positions);
  }

  /** Low and high, as data. */
  get limits(): Limits {
    const { inverse } = SCALES[this.scale];
    return this.positions.map((position, end) => this.given[end] ?? inverse(position)) as Limits;
  }

  get span(): number {
    return this.positions[1] - this.positions[0];
  }

  /** Widens the automatic ends to hold these positions. */
  cover([low, high]: Limits): void {
    const [least, most] = boundsOf(this.scale);
    const [from, to] = this.positions;
    this.positions = [
      this.given[0] === null ? Math.max(least, Math.min(low, from)) : from,
      this.given[1] === null ? Math.min(most, Math.max(high, to)) : to,
    ];
  }
}
