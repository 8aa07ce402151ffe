import { range } from "d3-array";
import { group } from "../../../model/drawing.js";
import type { Coloring } from "../../../model/figure/colors.js";
import { faded } from "../../../model/figure/colors.js";
import { givenAs } from "../../../model/figure/plots/common.js";
import { PICTURE } from "../../../model/figure/plots/image.js";
import type { PlotOf } from "../../../model/figure/plots/index.js";
import { compose, scaling, translation } from "../../../model/geometry.js";
import type { Nested } from "../../../model/schema/fields.js";
import { paintsOf } from "../colors.js";
import type { PlotStage, Plotted } from "../stage.js";
import { extentOf, positionsOf } from "../view.js";
import { drawCells } from "./cells.js";
import { patchSwatch } from "./swatches.js";

type Image = PlotOf<"image">;

/** A document stands upright whichever way the axis runs. */
function documentImage(plot: Image, document: Nested, stage: PlotStage, place: string): Plotted {
  const { pointer, scales, labels } = stage;
  const drawing = labels.want(document, place);
  const [x, y] = (["x", "y"] as const).map((name) =>
    positionsOf(plot[name] ?? [0, 1], scales[name], `${pointer}/${name}`),
  );
  return {
    extent: { x: extentOf(x), y: extentOf(y) },
    swatch: (box) => patchSwatch(box, faded("#808080", plot.alpha)),
    draw(view) {
      const { items, width, height } = drawing();
      const [[left, right], [top, bottom]] = [extentOf(x!.map(view.x))!, extentOf(y!.map(view.y))!];
      const transform = compose(
        translation(left, top),
        scaling((right - left) / width, (bottom - top) / height),
      );
      return [group(items, { transform, opacity: plot.alpha })];
    },
  };
}

export function image(plot: Image, stage: PlotStage): Plotted {
  const { pointer, scales } = stage;
  const name = givenAs(plot, PICTURE, pointer);
  const picture = plot[name]!;
  if (!Array.isArray(picture)) return documentImage(plot, picture, stage, `${pointer}/${name}`);
  const counts = { x: picture.length, y: picture[0]?.length ?? 0 };
  const [x, y] = (["x", "y"] as const).map((side) => {
    const count = counts[side];
    const [from, to] = plot[side] ?? [0, count];
    const edges = count === 0 ? [] : range(count + 1).map((at) => from + ((to - from) * at) / count);
    return positionsOf(edges, scales[side], (at) => `${pointer}/${side}/${Math.round(at / count)}`);
  }) as [Float64Array, Float64Array];
  const place = (index: number): string =>
    `${pointer}/${name}/${Math.floor(index / counts.y)}/${index % counts.y}`;
  const { each, one, scale } = paintsOf(picture.flat() as Coloring, plot, place);
  const colorAt = (i: number, j: number): number => each![i * counts.y + j]!;
  return {
    extent: { x: extentOf(x), y: extentOf(y) },
    colors: scale,
    swatch: (box) => patchSwatch(box, one),
    draw: (view) => drawCells({ x, y, colorAt, interpolate: plot.interpolate }, view),
  };
}
