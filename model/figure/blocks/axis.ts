import { conform } from "../../schema/conform.js";
import type { fields, Normal } from "../../schema/fields.js";
import type { Data } from "../data.js";
import { checkRange } from "../data.js";
import type { Scope } from "../part.js";
import { settle } from "../part.js";
import type { Plot } from "../plots/index.js";
import { normalisePlots } from "../plots/index.js";
import type { Ticks } from "../ruler.js";
import { rulerTicks } from "../ruler.js";
import type { Placed } from "../sizes.js";
import { withPlace } from "../sizes.js";
import { AxisSchema, DECORATIONS, DIMENSION_FIELDS } from "./axis-fields.js";
import type { LegendLook } from "./legend.js";
import { AxisLegendSchema, withSides } from "./legend.js";

type Given = Normal<typeof AxisSchema>;

export type Dimension = "x" | "y";
export const DIMENSIONS: readonly Dimension[] = ["x", "y"];
export const SIDES = ["left", "right", "bottom", "top"] as const;

interface Normalised {
  plots: Plot[];
  /** Each pair rises. */
  limits: Data;
  aspect?: number | "data";
  xticks: Ticks;
  yticks: Ticks;
  xautolimitmargin: [number, number];
  yautolimitmargin: [number, number];
  axislegend?: LegendLook;
}

export type Axis = Placed<Omit<Given, keyof Normalised>> & Normalised;

export type DimensionSpec = Omit<
  Normal<ReturnType<typeof fields<typeof DIMENSION_FIELDS>>>,
  "ticks" | "autolimitmargin"
> & { ticks: Ticks; autolimitmargin: [number, number] };

/** An axis's fields for x or y, without that letter. */
export function dimensionOf(axis: Axis, dimension: Dimension): DimensionSpec {
  const names = Object.keys(DIMENSION_FIELDS);
  return Object.fromEntries(
    names.map((name) => [name, axis[(dimension + name) as keyof Axis]]),
  ) as DimensionSpec;
}

/** Limits that are given from high to low reverse the axis, as they do an Overlay's. */
function endsOf(given: Given, dimension: Dimension, pointer: string): { ends: Data; falling: boolean } {
  const { limits } = given;
  const index = DIMENSIONS.indexOf(dimension);
  const own = given[`${dimension}lims`];
  const ends =
    own ?? (limits.length === 2 ? (limits[index] ?? [null, null]) : limits.slice(2 * index, 2 * index + 2));
  checkRange(ends, given[`${dimension}scale`], (end) => {
    if (own) return `${pointer}/${dimension}lims/${end}`;
    return `${pointer}/limits/${limits.length === 2 ? `${index}/${end}` : 2 * index + end}`;
  });
  const falling = (ends[0] ?? -Infinity) > (ends[1] ?? Infinity);
  return { ends: falling ? ends.toReversed() : ends, falling };
}

/** The fields that the `hide` shorthands switch off. */
function hiddenBy(given: Given): Record<string, false> {
  const decorations = DIMENSIONS.flatMap((dimension) => {
    const hide = given[`hide${dimension}decorations`] ?? given.hidedecorations ?? false;
    const hidden = DECORATIONS.filter((name) => (typeof hide === "boolean" ? hide : (hide[name] ?? true)));
    return hidden.map((name) => dimension + name);
  });
  const { hidespines = false } = given;
  const spines = SIDES.filter((side) =>
    Array.isArray(hidespines) ? hidespines.some((name) => side.startsWith(name)) : hidespines,
  );
  const names = [...decorations, ...spines.map((side) => `${side}spine`)];
  return Object.fromEntries(names.map((name) => [`${name}visible`, false]));
}

function legendOf(given: Exclude<Given["axislegend"], false | undefined>, scope: Scope): LegendLook {
  const look =
    typeof given === "object"
      ? given
      : conform(AxisLegendSchema, given === true ? {} : { position: given }, scope);
  return withSides({ position: "rt" as const, ...settle(AxisLegendSchema, look, scope.theme) });
}

const SHORTHANDS = /^([xy]lims|hide.*|aspect|axislegend)$/;

/** Plots that fill their axis to its edges. */
const TIGHT: ReadonlySet<string> = new Set(["heatmap", "image"]);

export const axis = {
  schema: AxisSchema,
  normalise(given: Given, scope: Scope): Axis {
    const { aspect, axislegend } = given;
    const kept = Object.fromEntries(
      Object.entries(given).filter(([name]) => !SHORTHANDS.test(name)),
    ) as Given;
    const plots = normalisePlots(given.plots, scope);
    const usualMargin = plots.some(({ type }) => TIGHT.has(type)) ? 0 : 0.05;
    const [x, y] = DIMENSIONS.map((name) => {
      const margin = given[`${name}autolimitmargin`] ?? usualMargin;
      const { ends, falling } = endsOf(given, name, scope.pointer);
      return {
        ends,
        reversed: falling || given[`${name}reversed`],
        margin: (Array.isArray(margin) ? margin : [margin, margin]) as [number, number],
        ticks: rulerTicks(
          { ticks: given[`${name}ticks`], tickformat: given[`${name}tickformat`] },
          name,
          scope,
        ),
      };
    });
    return {
      ...(withPlace(kept, scope.pointer) as Placed<Omit<Given, keyof Normalised>>),
      ...hiddenBy(given),
      plots,
      limits: [...x!.ends, ...y!.ends],
      xreversed: x!.reversed,
      yreversed: y!.reversed,
      xautolimitmargin: x!.margin,
      yautolimitmargin: y!.margin,
      xticks: x!.ticks,
      yticks: y!.ticks,
      ...(aspect && { aspect: typeof aspect === "number" ? aspect : "data" }),
      ...(axislegend && { axislegend: legendOf(axislegend, scope) }),
    };
  },
};
