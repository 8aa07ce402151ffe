import { isOpaque } from "../../../model/color.js";
import type { Item } from "../../../model/drawing.js";
import type { Colorbar } from "../../../model/figure/blocks/colorbar.js";
import type { Sides } from "../../../model/figure/sizes.js";
import type { Box, Point } from "../../../model/geometry.js";
import { Problem } from "../../../model/problem.js";
import { fractionAlong } from "../../../model/scales.js";
import type { ColorScale } from "../colors.js";
import { colorMap } from "../colors.js";
import { nearestBlock } from "../layout/nearest.js";
import type { Layer, Panel } from "../panels.js";
import { byId, findPanel } from "../panels.js";
import { Ruler } from "../ruler.js";
import { painted, strokeOf, through } from "../shapes.js";
import type { Prepared, Stage } from "../stage.js";
import { inked } from "../text.js";

function layerFor(spec: Colorbar, { figure, pointer }: Stage, panels: Panel[]): Layer | undefined {
  const named = spec.axis === undefined ? undefined : findPanel(panels, spec.axis, `${pointer}/axis`);
  if (typeof spec.plot === "string")
    return byId(
      (named ? [named] : panels).flatMap(({ layers }) => layers),
      spec.plot,
      "plot",
      `${pointer}/plot`,
    );
  const mapped = panels.filter(({ layers }) => layers.some(({ colors }) => colors));
  const layers = (named ?? nearestBlock(figure, pointer, mapped, spec.vertical ? 0 : 1))?.layers;
  return spec.plot === undefined ? layers?.find(({ colors }) => colors) : layers?.[spec.plot];
}

function scaleFor(spec: Colorbar, stage: Stage, panels: Panel[]): ColorScale {
  const { pointer } = stage;
  const named = (spec.plot ?? spec.axis) !== undefined;
  const ownLook =
    spec.colormap !== "viridis" || spec.colorscale !== "identity" || spec.lowclip || spec.highclip;
  const found = spec.colorrange ? undefined : layerFor(spec, stage, panels)?.colors;
  if (found && ownLook) {
    throw new Problem(
      "invalid_document",
      "A Colorbar takes its colour map, scale and clip colours from its plot.",
      {
        pointer,
        hint: "Set them on the plot, or give the Colorbar `limits` to make it stand alone.",
      },
    );
  }
  if (found || !named) return found ?? colorMap(spec, [0, 1]).scale;
  throw new Problem("invalid_document", "The Colorbar names no plot that has a colour scale.", {
    pointer: `${pointer}/${spec.plot === undefined ? "axis" : "plot"}`,
    hint: "Name a heatmap, or a plot whose `color` is numbers.",
  });
}

/** `at` gives the point a share along the bar and a share across it. */
function bands(
  { colors, edges, scale, limits }: ColorScale,
  at: (along: number, across: number) => Point,
): Item[] {
  const edge = (index: number): number =>
    edges
      ? fractionAlong(scale, ...limits, edges[Math.min(index, colors.length)]!)
      : Math.min(1, index / colors.length);
  // Each opaque band runs on under the next, so that no seam shows.
  const overlap = !colors.every(isOpaque) ? 1 : edges ? 2 : 6;
  return colors.flatMap((color, index) => {
    const [from, to] = [edge(index), edge(index + overlap)];
    return painted(`${through([at(from, 0), at(to, 0), at(to, 1), at(from, 1)])}z`, color);
  });
}

export function colorbar(spec: Colorbar, stage: Stage, panels: Panel[]): Prepared {
  const { vertical, flipaxis, size } = spec;
  const colors = scaleFor(spec, stage, panels);
  const side = vertical ? (flipaxis ? "right" : "left") : flipaxis ? "top" : "bottom";
  const ruler = new Ruler(spec, { side, scale: colors.scale, prefix: "" }, stage);
  ruler.span(colors.limits);
  let trial: Box | undefined;

  /** The box less the tips for clipped values, and the length of each tip. */
  function barIn(box: Box): [Box, number, number] {
    const tip = Math.min(0.87 * (vertical ? box.width : box.height), (vertical ? box.height : box.width) / 4);
    const [low, high] = [colors.lowclip ? tip : 0, colors.highclip ? tip : 0];
    const bar = vertical
      ? { ...box, y: box.y + high, height: box.height - low - high }
      : { ...box, x: box.x + low, width: box.width - low - high };
    return [bar, low, high];
  }

  const roomFor = (bar: Box): Sides => ruler.protrusions(bar).map((reach) => reach + stage.slack) as Sides;

  return {
    adapt(box) {
      [trial] = barIn(box);
      ruler.adapt(trial);
    },
    demand() {
      const bar = trial ?? { x: 0, y: 0, width: stage.figure.size[0], height: stage.figure.size[1] };
      const length = Math.max(size, ruler.labelLength - 2 * stage.slack);
      const protrusions = ruler.protrusions(bar);
      return vertical
        ? { width: size, protrusions, least: [0, length] }
        : { height: size, protrusions, least: [length, 0] };
    },
    draw(box) {
      const [bar, low, high] = barIn(box);
      const { x, y, width, height } = bar;
      const at = (along: number, across: number, beyond = 0): Point =>
        vertical
          ? [x + across * width, y + (1 - along) * height - beyond]
          : [x + along * width + beyond, y + across * height];
      const start = [at(0, 1), at(0, 0.5, -low), at(0, 0)];
      const end = [at(1, 0), at(1, 0.5, high), at(1, 1)];
      const { items, covers } = ruler.draw(bar, roomFor(bar));
      return {
        items: [
          ...painted(`${through(start)}z`, colors.lowclip),
          ...painted(`${through(end)}z`, colors.highclip),
          ...bands(colors, at),
          ...painted(
            `${through([...start, ...end])}z`,
            undefined,
            strokeOf(inked(spec.spinecolor), spec.spinewidth),
          ),
          ...items,
        ],
        report: { ...bar, limits: colors.limits },
        covers: [box, ...covers],
      };
    },
  };
}
