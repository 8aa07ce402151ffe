import type { SvgDocument } from "../../model/documents/pictures.js";
import type { Compiled, Drawing, Svg } from "../../model/drawing.js";
import { BLACK, canvasOf, frame } from "../../model/drawing.js";
import { boxPath, compose, IDENTITY, translation } from "../../model/geometry.js";
import type { WorkerSettings } from "../../model/settings.js";
import { cropBox } from "../ink/search.js";
import { rasteriseSvg } from "../svg/raster.js";
import { readSvg } from "../svg/read.js";
import type { TaskContext } from "../tasks/context.js";

async function cropped(drawing: Drawing, settings: WorkerSettings): Promise<Drawing> {
  const item = drawing.items[0] as Svg;
  const box = await cropBox(
    (viewport) => rasteriseSvg(item, { ink: BLACK, ...viewport }, settings),
    canvasOf(drawing),
    undefined,
  );
  if (!box) return drawing;
  // `image` positions stay the file's own, whatever was trimmed.
  const units = compose(translation(-box.x, -box.y), drawing.units ?? IDENTITY);
  return { ...frame([{ kind: "group", items: drawing.items, clip: boxPath(box) }], box, drawing), units };
}

export async function compileSvg(document: SvgDocument, { settings }: TaskContext): Promise<Compiled> {
  const { drawing, warnings } = await readSvg(document, settings);
  const log = ["The SVG was read.", ...warnings.map(({ message }) => message), ""].join("\n");
  return { pages: [document.crop ? await cropped(drawing, settings) : drawing], warnings, log };
}
