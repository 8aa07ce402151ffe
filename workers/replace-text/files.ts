/** The SVG files among a drawing's items, wherever a crop or an overlay has put them. */
import type { Group, Item, Svg } from "../../model/drawing.js";
import type { Matrix } from "../../model/geometry.js";
import { compose, IDENTITY } from "../../model/geometry.js";

/** The file to draw in place of one, and what is drawn over it, which no crop cuts. `matrix` is from its pt. */
type Change = (file: Svg, matrix: Matrix) => Promise<{ file: Svg; labels: Item[] }>;

function isCrop({ items, clip, ...rest }: Group): boolean {
  return (
    clip !== undefined && items.length === 1 && items[0]!.kind === "svg" && Object.keys(rest).length === 1
  );
}

/** Visits the files in paint order. */
export async function changeFiles(items: Item[], change: Change, matrix: Matrix = IDENTITY): Promise<Item[]> {
  const changed: Item[][] = [];
  for (const item of items) {
    if (item.kind === "svg") {
      const { file, labels } = await change(item, matrix);
      changed.push([file], labels);
    } else if (item.kind !== "group" || item.opacity === 0) changed.push([item]);
    else if (isCrop(item)) {
      const { file, labels } = await change(item.items[0] as Svg, matrix);
      changed.push([{ ...item, items: [file] }], labels);
    } else {
      const inner = await changeFiles(item.items, change, compose(matrix, item.transform ?? IDENTITY));
      // Lists that hold no file stay shared, so that exporters define them once.
      const same = inner.length === item.items.length && inner.every((each, at) => each === item.items[at]);
      changed.push([same ? item : { ...item, items: inner }]);
    }
  }
  return changed.flat();
}
