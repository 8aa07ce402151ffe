/** Runs a Vega spec: without generated code, without a network, and the same way every time. */
import { decodeXML } from "entities";
import type { Spec } from "vega";
import { parse, View } from "vega";
import { expressionInterpreter } from "vega-interpreter";
import { toBase64 } from "../../model/bytes.js";
import { withTwins } from "../svg/fonts/choice.js";
import type { Complaints } from "./faults.js";
import type { SceneItem } from "./internals.js";
import { internals, marksIn } from "./internals.js";
import type { Sources } from "./sources.js";

/** Jitter, samples and bootstrapped intervals must not change a picture whose hash stays. */
const SEED = 1;

/** These transforms draw on a canvas, which Vega asks a browser's `document` for. */
const PAINTS = /"type":"(label|wordcloud|heatmap)"/;

async function withCanvas(spec: Spec, run: () => Promise<unknown>): Promise<unknown> {
  const transforms = JSON.stringify(spec, (key, value: unknown) => (key === "values" ? undefined : value));
  if (!PAINTS.test(transforms)) return run();
  const { createCanvas } = await import("@napi-rs/canvas");
  Object.assign(globalThis, { document: { createElement: () => createCanvas(1, 1) } });
  return run().finally(() => Reflect.deleteProperty(globalThis, "document"));
}

/** The view is finalized at once, which stops its timers and leaves its scenegraph. */
export async function runView(spec: Spec, sources: Sources, logger: Complaints): Promise<View> {
  internals.setRandom(internals.randomLCG(SEED));
  // A run writes into its data.
  const runtime = parse(structuredClone(spec), undefined, { ast: true });
  const view = new View(runtime, {
    renderer: "none",
    expr: expressionInterpreter,
    loader: sources.loader(),
    logger,
  });
  await withCanvas(spec, () => view.runAsync()).finally(() => view.finalize());
  logger.check();
  return view;
}

/** An image as Vega's renderer wants it once loaded. The SVG reader checks its bytes, as for any SVG. */
async function imageOf(url: string, sources: Sources): Promise<object> {
  const bytes = sources.bytes(url);
  const { default: sharp } = await import("sharp");
  const { width, height, format } = await sharp(bytes)
    .metadata()
    .catch(() => ({ width: 0, height: 0, format: "png" }));
  const src = `data:image/${format === "svg" ? "svg+xml" : format};base64,${toBase64(bytes)}`;
  return { url, src, width, height, complete: true };
}

export async function svgOf(view: View, sources: Sources): Promise<string> {
  const images = new Map<string, object>();
  const load = async (item: SceneItem, url: string): Promise<void> => {
    if (!images.has(url)) images.set(url, await imageOf(url, sources));
    item.image = images.get(url)!;
  };
  for (const { marktype, items } of marksIn(view)) {
    for (const item of items) {
      // A picture has no links.
      if (item.href) item.href = undefined;
      if (marktype === "image" && item.url) await load(item, String(item.url));
    }
  }
  return withMeasuredFonts(await view.toSVG());
}

/** A browser's own `sans-serif` may be wider than the font that the chart was laid out for. */
function withMeasuredFonts(svg: string): string {
  return svg.replace(
    /(<text [^>]*?\bfont-family=")([^"]*)/g,
    (_, start: string, list: string) => start + withTwins(decodeXML(list)),
  );
}
