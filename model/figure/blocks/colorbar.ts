import type { Normal } from "../../schema/fields.js";
import { fields, optional, typeName, withDefault } from "../../schema/fields.js";
import { invalid } from "../../schema/conform.js";
import type { Mapping } from "../colors.js";
import { COLORMAP_FIELDS, withMapping } from "../colors.js";
import type { Scope } from "../part.js";
import { inkColor, synonym } from "../part.js";
import type { Ticks } from "../ruler.js";
import { Flag, RULER_FIELDS, rulerTicks } from "../ruler.js";
import type { Placed } from "../sizes.js";
import { BLOCK_FIELDS, Length, withPlace } from "../sizes.js";
import { AxisName } from "./legend.js";

const { nan_color: _, ...OWN_SCALE } = COLORMAP_FIELDS;

const schema = fields({
  type: typeName("Colorbar"),
  plot: optional(AxisName, "The plot whose colours it shows: its `id`, or its index in its axis."),
  axis: optional(AxisName, "The axis of that plot. By default the nearest with a colour scale."),
  ...BLOCK_FIELDS,
  ...OWN_SCALE,
  limits: synonym(OWN_SCALE.colorrange, "colorrange"),
  scale: synonym(OWN_SCALE.colorscale, "colorscale"),
  vertical: withDefault(Flag, true, "Whether it stands upright."),
  flipaxis: withDefault(Flag, true, "Whether the ticks are on the right or top."),
  size: withDefault(Length, 12, "Its thickness."),
  spinewidth: withDefault(Length, 1, "The width of its outline."),
  spinecolor: inkColor("its outline"),
  ...RULER_FIELDS,
});

export type Colorbar = Placed<Omit<Normal<typeof schema>, "ticks" | "colormap">> &
  Omit<Mapping, "nan_color"> & { ticks: Ticks };

export const colorbar = {
  schema,
  normalise(given: Normal<typeof schema>, scope: Scope): Colorbar {
    const { pointer } = scope;
    if (given.colorrange && (given.plot ?? given.axis) !== undefined) {
      throw invalid(`${pointer}/colorrange`, "cannot be given with `plot` or `axis`.", "Set it on the plot.");
    }
    return { ...withPlace(withMapping(given, pointer), pointer), ticks: rulerTicks(given, "", scope) };
  },
};
