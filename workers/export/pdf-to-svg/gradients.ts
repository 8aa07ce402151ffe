/** Axial and radial shadings as SVG 1.1 gradients. */
import { compose, meanScale, scaling, translation } from "../../../model/geometry.js";
import { element, hexColor, numeral, transform, url } from "./markup.js";
import type { Gradient } from "./read/shading.js";
import type { Shaded, Surface } from "./state.js";

interface Stop {
  offset: number;
  rgb: number[];
  clear?: boolean;
}

const SAMPLES = 1024;
/** How far a channel may be from the function's value, of 255. */
const TOLERANCE = 1.2;
/** Keeps a clear stop apart from the end of the range, where viewers merge equal offsets. */
const EDGE = 1e-4;

const sampled = new WeakMap<object, Stop[]>();

/** The fewest samples that straight lines can join, found by splitting at the worst one. */
function simplify(samples: Stop[], from: number, to: number): Stop[] {
  const [first, last] = [samples[from]!.rgb, samples[to]!.rgb];
  let [worst, split] = [TOLERANCE, 0];
  for (let i = from + 1; i < to; i++)
    for (let channel = 0; channel < 3; channel++) {
      const line = first[channel]! + ((last[channel]! - first[channel]!) * (i - from)) / (to - from);
      const error = Math.abs(samples[i]!.rgb[channel]! - line);
      if (error > worst) [worst, split] = [error, i];
    }
  return split ? [...simplify(samples, from, split), ...simplify(samples, split, to)] : [samples[to]!];
}

function stopsOf({ colorAt }: Gradient): Stop[] {
  let stops = sampled.get(colorAt);
  if (!stops) {
    const samples = Array.from({ length: SAMPLES + 1 }, (_, i) => {
      const rgb = colorAt(i / SAMPLES);
      return { offset: i / SAMPLES, rgb: [rgb[0]!, rgb[1]!, rgb[2]!] };
    });
    sampled.set(colorAt, (stops = [samples[0]!, ...simplify(samples, 0, SAMPLES)]));
  }
  return stops;
}

/** An end that is not extended gets a clear stop, which SVG then pads with. */
function stopMarkup(stops: Stop[], [start, end]: boolean[]): string {
  const [low, high] = [start ? 0 : EDGE, end ? 1 : 1 - EDGE];
  const all = stops.map((stop) => ({ ...stop, offset: Math.min(high, Math.max(low, stop.offset)) }));
  if (!start) all.unshift({ ...all[0]!, offset: all[0]!.offset - EDGE, clear: true });
  if (!end) all.push({ ...all.at(-1)!, offset: 1, clear: true });
  return all
    .map(({ offset, rgb, clear }) =>
      element("stop", {
        offset: numeral(offset, 4),
        "stop-color": hexColor(rgb),
        "stop-opacity": clear && 0,
      }),
    )
    .join("");
}

const UNITS = { gradientUnits: "userSpaceOnUse" };

function axial({ defs }: Surface, gradient: Gradient, { matrix }: Shaded): string {
  const [x0 = 0, y0 = 0, x1 = 0, y1 = 0] = gradient.coords;
  const space = compose(matrix, [x1 - x0, y1 - y0, y0 - y1, x1 - x0, x0, y0]);
  if (!(meanScale(space) > 0)) return "none";
  const stops = stopMarkup(stopsOf(gradient), gradient.extend);
  return url(defs.define("linearGradient", { ...UNITS, x2: 1, gradientTransform: transform(space) }, stops));
}

/** SVG 1.1 starts from a point, not a circle: the one that the circles shrink to, if they are nested. */
function radial({ defs }: Surface, gradient: Gradient, { matrix }: Shaded): string | undefined {
  const { coords, extend } = gradient;
  const shrinks = coords[2]! > coords[5]!;
  const [x0 = 0, y0 = 0, r0 = 0, x1 = 0, y1 = 0, r1 = 0] = shrinks
    ? [...coords.slice(3), ...coords.slice(0, 3)]
    : coords;
  if (Math.hypot(x1 - x0, y1 - y0) >= 0.99 * (r1 - r0)) return undefined;
  const stops = stopsOf(gradient).map(({ offset, rgb }) => ({
    rgb,
    offset: (r0 + (shrinks ? 1 - offset : offset) * (r1 - r0)) / r1,
  }));
  const [inner, outer] = shrinks ? extend.toReversed() : extend;
  const geometry = {
    cx: 0,
    cy: 0,
    r: 1,
    fx: numeral((x0 - x1) / (r1 - r0), 5),
    fy: numeral((y0 - y1) / (r1 - r0), 5),
    gradientTransform: transform(compose(matrix, translation(x1, y1), scaling(r1))),
  };
  const markup = stopMarkup(shrinks ? stops.toReversed() : stops, [inner! || r0 === 0, outer!]);
  return url(defs.define("radialGradient", { ...UNITS, ...geometry }, markup));
}

/** The paint for a shading, if SVG has one. */
export function gradientPaint(surface: Surface, paint: Shaded): string | undefined {
  const { shading } = paint;
  if (shading.kind === "axial") return axial(surface, shading, paint);
  return shading.kind === "radial" ? radial(surface, shading, paint) : undefined;
}
