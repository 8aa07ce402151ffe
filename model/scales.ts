/** Makie's axis scales. */

export interface Scale {
  forward(value: number): number;
  inverse(position: number): number;
  /** The values it takes, in words; absent where it takes all. */
  domain?: string;
}

const logarithm = (base: number, forward: (value: number) => number): Scale => ({
  forward,
  inverse: (position) => base ** position,
  domain: "more than 0",
});

export const SCALES = {
  identity: { forward: (value) => value, inverse: (position) => position },
  log10: logarithm(10, Math.log10),
  log2: logarithm(2, Math.log2),
  log: logarithm(Math.E, Math.log),
  sqrt: { forward: Math.sqrt, inverse: (position) => position * Math.abs(position), domain: "0 or more" },
  logit: {
    forward: (value) => Math.log(value / (1 - value)),
    inverse: (position) => 1 / (1 + Math.exp(-position)),
    domain: "between 0 and 1",
  },
  pseudolog10: {
    forward: (value) => Math.sign(value) * Math.log10(Math.abs(value) + 1),
    inverse: (position) => Math.sign(position) * (10 ** Math.abs(position) - 1),
  },
  /** Linear from -1 to 1, and a decade per unit outside. */
  symlog10: {
    forward: (value) => (Math.abs(value) <= 1 ? value : Math.sign(value) * (1 + Math.log10(Math.abs(value)))),
    inverse: (at) => (Math.abs(at) <= 1 ? at : Math.sign(at) * 10 ** (Math.abs(at) - 1)),
  },
} satisfies Record<string, Scale>;

export type ScaleName = keyof typeof SCALES;
export const SCALE_NAMES = Object.keys(SCALES) as ScaleName[];

/** How far from `from` to `to` a value lies on a scale; not finite where the scale has no place for it. */
export function fractionAlong(scale: ScaleName, from: number, to: number, value: number): number {
  const { forward } = SCALES[scale];
  return (forward(value) - forward(from)) / (forward(to) - forward(from));
}
