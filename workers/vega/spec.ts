/** From the spec that was sent to one that Vega runs. */
import type { Config, Mark, Spec } from "vega";
import { mergeConfig } from "vega";
import type { TopLevelSpec } from "vega-lite";
import { compile } from "vega-lite";
import { excerpt, pointerTo } from "../../model/problem.js";
import { isRecord } from "../../model/schema/conform.js";
import { didYouMean } from "../../model/schema/suggest.js";
import type { Complaints } from "./faults.js";
import { invalidChart, SPEC } from "./faults.js";

type Json = Record<string, unknown>;

/** A picture has no tooltip to show the rest of a label in, and its background is the request's to choose. */
const DEFAULTS = {
  background: "transparent",
  // The title keeps clear of the labels, however far they reach.
  axis: { labelLimit: 0, maxExtent: 100_000 },
  legend: { labelLimit: 0, titleLimit: 0 },
};

const MARKS =
  "arc area bar boxplot circle errorband errorbar geoshape image line point rect rule square text tick trail".split(
    " ",
  );
const LISTS = ["layer", "concat", "hconcat", "vconcat"];
const VIEWS = ["mark", "spec", ...LISTS];
const VEGA_ONLY = ["marks", "scales", "axes", "signals", "legends"];

function isVega(spec: Json): boolean {
  const named = /\/(vega(-lite)?)\/v\d/.exec(String(spec.$schema))?.[1];
  if (named) return named === "vega";
  return !VIEWS.some((key) => key in spec) && VEGA_ONLY.some((key) => key in spec);
}

/** Vega-Lite's own answer to these two mistakes names neither the cause nor the place. */
function checkViews(view: unknown, pointer: string): void {
  if (!isRecord(view) || !VIEWS.some((key) => key in view)) {
    throw invalidChart("A view of the chart has no mark.", {
      pointer,
      hint: `Give it one of ${VIEWS.join(", ")}; for a Vega spec, give its $schema.`,
    });
  }
  const mark = isRecord(view.mark) ? view.mark.type : view.mark;
  if ("mark" in view && !MARKS.includes(mark as string)) {
    const name = String(JSON.stringify(mark));
    throw invalidChart(`The mark ${excerpt(name)} is not known.${didYouMean(String(mark), MARKS)}`, {
      pointer: `${pointer}/mark`,
      hint: `The marks are ${MARKS.join(", ")}.`,
    });
  }
  if ("spec" in view) checkViews(view.spec, `${pointer}/spec`);
  for (const key of LISTS) {
    const list = view[key];
    if (Array.isArray(list))
      list.forEach((each, index) => checkViews(each, pointerTo(`${pointer}/${key}`, index)));
  }
}

/**
 * Vega-Lite pastes titles into the expressions for tooltips and descriptions without escaping them, so
 * that a title with \xi or \upsilon is a syntax error. A picture shows neither.
 */
function dropCaptions(marks: Mark[] = []): void {
  for (const mark of marks) {
    for (const channels of Object.values(mark.encode ?? {}) as Json[]) {
      delete channels.tooltip;
      delete channels.description;
    }
    if (mark.type === "group") dropCaptions(mark.marks);
  }
}

export function toVega(spec: Json, logger: Complaints): Spec {
  const config = mergeConfig(DEFAULTS as Config, (spec.config ?? {}) as Config);
  if (isVega(spec)) return { ...spec, config };
  checkViews(spec, SPEC);
  const compiled = compile({ ...spec, config } as TopLevelSpec, { logger }).spec;
  dropCaptions(compiled.marks);
  return compiled;
}
