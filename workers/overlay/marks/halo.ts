/** Halos: a label's shapes, thickened. They are paths, so that text in a PDF is still there only once. */
import svgpath from "svgpath";
import type { Item, Path, Stamps, Text } from "../../../model/drawing.js";
import { INK } from "../../../model/drawing.js";
import type { Matrix } from "../../../model/geometry.js";
import { compose, IDENTITY, meanScale, transformPoint } from "../../../model/geometry.js";
import type { WorkerSettings } from "../../../model/settings.js";
import { looseBounds } from "../../ink/outlines.js";

/** The transform goes into the path, so that the rim is even round a stretched label too. */
function thickened({ d, fill, evenOdd, stroke }: Path, matrix: Matrix, rim: number): Path {
  const scale = meanScale(matrix);
  return {
    kind: "path",
    d: svgpath(d)
      .matrix([...matrix])
      .round(3)
      .toString(),
    ...(fill && { fill: INK }),
    ...(evenOdd && { evenOdd }),
    stroke: { paint: INK, width: 2 * rim + scale * (stroke?.width ?? 0), cap: "round", join: "round" },
  };
}

/** Makes the halos of one figure, which share what they can. */
export class Halos {
  private readonly symbols = new Map<string, Pick<Stamps, "symbol" | "bounds">>();
  private readonly silhouettes = new Map<Item, Path>();

  constructor(private readonly settings: WorkerSettings) {}

  /** The items' shapes with a rim of `rim` pt, all in INK. */
  async round(items: Item[], rim: number, matrix: Matrix = IDENTITY): Promise<Item[]> {
    const parts: Item[][] = [];
    for (const item of items) {
      if (item.kind === "text") parts.push(this.text(item, matrix, rim));
      else if (item.kind === "group" && item.clip === undefined) {
        parts.push(await this.round(item.items, rim, compose(matrix, item.transform ?? IDENTITY)));
      } else {
        const path = item.kind === "path" ? item : await this.silhouette(item);
        if (path.d !== "") parts.push([thickened(path, matrix, rim)]);
      }
    }
    return parts.flat();
  }

  private text({ glyphs, at, size }: Text, matrix: Matrix, rim: number): Stamps[] {
    const unit = size / 1000;
    const shape = compose([matrix[0], matrix[1], matrix[2], matrix[3], 0, 0], [unit, 0, 0, -unit, 0, 0]);
    return glyphs.flatMap(({ d }, index) => {
      const key = `${shape} ${rim} ${d}`;
      if (!this.symbols.has(key)) {
        const symbol = d === "" ? [] : [thickened({ kind: "path", d, fill: INK }, shape, rim)];
        const bounds = looseBounds(symbol);
        if (!bounds) return [];
        this.symbols.set(key, { symbol, bounds });
      }
      const [x, y] = transformPoint(matrix, [at[2 * index]!, at[2 * index + 1]!]);
      return [{ kind: "stamps", ...this.symbols.get(key)!, x: Float64Array.of(x), y: Float64Array.of(y) }];
    });
  }

  private async silhouette(item: Item): Promise<Path> {
    const path =
      this.silhouettes.get(item) ??
      (await (await import("./silhouette.js")).silhouetteOf(item, this.settings));
    this.silhouettes.set(item, path);
    return path;
  }
}
