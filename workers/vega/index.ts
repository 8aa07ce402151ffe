/** A Vega-Lite or Vega chart: laid out with the sizes of its labels, drawn as SVG, and its text replaced. */
import type { View } from "vega";
import { canonicalJson } from "../../model/canonical.js";
import type { VegaDocument } from "../../model/documents/vega.js";
import type { Compiled, Drawing } from "../../model/drawing.js";
import { canvasOf, frame } from "../../model/drawing.js";
import { compose, IDENTITY, roundBox, translation, union } from "../../model/geometry.js";
import type { Diagnostic } from "../../model/problem.js";
import { excerpt, Problem, warning } from "../../model/problem.js";
import { holdsMath } from "../../model/tex/label.js";
import { packageFor } from "../../model/tex/packages.js";
import { HARMLESS_COMMANDS } from "../engines/tex/shared/harmless-commands.js";
import { condense } from "../overlay/typeset.js";
import type { FileSet } from "../process/folders.js";
import { chooseByRule, ruleOf } from "../replace-text/choose.js";
import type { Replaced } from "../replace-text/replace.js";
import { replaceIn } from "../replace-text/replace.js";
import { readSvg } from "../svg/read.js";
import type { TaskContext } from "../tasks/context.js";
import { crowdedScales, widenSteps } from "./crowding.js";
import { chartProblem, Complaints, findIn, SPEC } from "./faults.js";
import { marksIn } from "./internals.js";
import { TextSizes } from "./sizes.js";
import { Sources } from "./sources.js";
import { toVega } from "./spec.js";
import { measureWith } from "./text-mark.js";
import { runView, svgOf } from "./view.js";

/** New sizes can bring new ticks, and so new labels; that settles within a pass or two. */
const MOST_PASSES = 5;

/** Math, or commands that are all known ones: data such as "C:\users" is not meant for TeX. */
function holdsTex(text: string): boolean {
  if (!/[$\\]/.test(text)) return false;
  const commands = Array.from(text.matchAll(/\\([a-zA-Z]{2,})/g), ([, name]) => name!);
  const known = (name: string): boolean => HARMLESS_COMMANDS.has(name) || !!packageFor(name, "commands");
  return holdsMath(text) || (commands.length > 0 && commands.every(known));
}

async function draw(
  given: VegaDocument["spec"],
  { sizes, sources }: { sizes: TextSizes; sources: Sources },
): Promise<{ svg: string; warnings: Diagnostic[] }> {
  const complaints = new Complaints();
  // Key order does not change the hash, so it must not change the picture.
  const spec = toVega(JSON.parse(canonicalJson(given)) as typeof given, complaints);
  measureWith(sizes);
  let view: View;
  let crowded: Map<string, number>;
  let passes = 0;
  do {
    view = await runView(spec, sources, complaints);
    crowded = crowdedScales(marksIn(view), sizes);
  } while (++passes < MOST_PASSES && ((await sizes.catchUp()) || widenSteps(spec, crowded)));
  const svg = await svgOf(view, sources);
  complaints.check();
  const hint = "Make the chart larger, or set the axis's labelAngle or labelOverlap.";
  const warnings = [
    ...Array.from(complaints.warnings, (message) => warning(message, { pointer: SPEC })),
    ...Array.from(crowded.keys(), (scale) =>
      warning(`The labels on the axis of "${excerpt(scale)}" overlap.`, { pointer: SPEC, hint }),
    ),
  ];
  return { svg, warnings };
}

/** The chart on a canvas that holds every label, which Vega's own does unless `autosize` says otherwise. */
function framed({ drawing, replacements }: Omit<Replaced, "holds">): Pick<Compiled, "pages" | "extras"> {
  const canvas = replacements.reduce((all, { shown }) => union(all, shown), canvasOf(drawing));
  const units = compose(translation(-canvas.x, -canvas.y), drawing.units ?? IDENTITY);
  const placements = replacements.map(({ box }) =>
    roundBox({ ...box, x: box.x - canvas.x, y: box.y - canvas.y }),
  );
  return { pages: [{ ...frame(drawing.items, canvas, drawing), units }], extras: { placements } };
}

export async function compileVega(
  { document, files }: { document: VegaDocument; files: FileSet },
  context: TaskContext,
): Promise<Compiled> {
  const { spec, on_error: onError } = document;
  const rule = document.replace_text ? ruleOf(document, { isTex: holdsTex, pointer: SPEC }) : undefined;
  const tools = { sizes: new TextSizes(rule, context), sources: new Sources(files, spec) };
  const { svg, warnings } = await draw(spec, tools).catch((error: unknown) => {
    throw chartProblem(error);
  });
  const read = await readSvg({ type: "SVGDocument", contents: svg, crop: false }, context.settings).catch(
    (error: unknown) => {
      // The user never sees this SVG, so its lines would tell them nothing.
      throw error instanceof Problem ? new Problem(error.code, error.message, { pointer: SPEC }) : error;
    },
  );
  warnings.push(...read.warnings.map(({ message, hint }) => warning(message, { pointer: SPEC, hint })));
  const alt = typeof spec.description === "string" && spec.description ? spec.description : read.drawing.alt;
  const chart: Drawing = { ...read.drawing, alt };
  const locate = (text: string): string => findIn(spec, (each) => each.includes(text));
  const replaced = rule
    ? await replaceIn(
        chart,
        { choose: chooseByRule(rule), onError, pointer: SPEC, warnings, locate },
        context,
      )
    : { drawing: chart, replacements: [] };
  const log = `The chart was drawn with ${replaced.replacements.length} typeset label(s).\n`;
  return { ...framed(replaced), warnings: condense(warnings), log };
}
