/** The ticks and label along one side of an Axis or a Colorbar. An Axis has these fields after x and y. */
import { Type } from "@sinclair/typebox";
import { invalid } from "../schema/conform.js";
import type { Nested, Normal } from "../schema/fields.js";
import { Angle, AnyDocument, fields, Fraction, oneOf, optional, Positive } from "../schema/fields.js";
import { withDefault } from "../schema/fields.js";
import { checkEach } from "./data.js";
import type { Scope } from "./part.js";
import { inkColor, textSize } from "./part.js";
import { Length, Shift } from "./sizes.js";
import { parseTickFormat } from "./tick-format.js";

const Values = Type.Array(Type.Number(), { maxItems: 10_000 });
const Count = Type.Integer({ minimum: 1, maximum: 100 });

const Ticks = Type.Union([
  Values,
  Type.Tuple([Values, Type.Array(AnyDocument)]),
  Count,
  oneOf(["automatic", "auto", "pi", "π"]),
  fields({
    type: optional(oneOf(["WilkinsonTicks", "LinearTicks", "LogTicks", "MultiplesTicks"]), "Makie's name."),
    values: optional(Values, "Where the ticks are."),
    labels: optional(Type.Array(AnyDocument), "A document for each of `values`."),
    n: optional(Count, "About how many automatic ticks there are."),
    multiple: optional(Type.Union([Positive, oneOf(["pi", "π"])]), "Ticks are multiples of this."),
    suffix: optional(Type.String({ maxLength: 200 }), "What stands for `multiple` in the labels."),
  }),
]);

export type Ticks =
  { values: number[]; labels?: Nested[] } | { n: number; multiple?: number; suffix?: string };

export const Flag = Type.Boolean();

export const RULER_FIELDS = {
  label: optional(AnyDocument, "The label."),
  labelsize: textSize("the label"),
  labelcolor: inkColor("the label"),
  labelvisible: withDefault(Flag, true, "Whether the label is drawn."),
  labelpadding: withDefault(Shift, 5, "The gap before the label."),
  labelrotation: optional(Angle, "The label's angle. By default it runs along the side."),
  ticks: withDefault(Ticks, "automatic", 'Values, [values, labels], a count, or "pi".'),
  tickformat: optional(Type.String({ maxLength: 200 }), 'Such as "{:.2f} kg".'),
  ticksvisible: withDefault(Flag, true, "Whether tick marks are drawn."),
  ticksize: withDefault(Length, 5, "The length of tick marks."),
  tickwidth: withDefault(Length, 1, "The width of tick marks."),
  tickcolor: inkColor("tick marks"),
  tickalign: withDefault(Fraction, 0, "0 puts tick marks outside, 1 inside."),
  ticksmirrored: withDefault(Flag, false, "Whether the opposite side has tick marks too."),
  ticklabelsvisible: withDefault(Flag, true, "Whether tick labels are drawn."),
  ticklabelsize: textSize("tick labels"),
  ticklabelcolor: inkColor("tick labels"),
  ticklabelpad: withDefault(Shift, 3, "The gap before tick labels."),
  ticklabelrotation: optional(Angle, "Their angle. By default 0, unless given labels would collide."),
  ticklabelspace: optional(Length, "The room kept for tick labels. By default what they need."),
  minorticks: optional(Type.Union([Count, Values]), "The intervals between two ticks, or values."),
  minorticksvisible: withDefault(Flag, false, "Whether minor tick marks are drawn."),
  minorticksize: withDefault(Length, 3, "The length of minor tick marks."),
  minortickwidth: withDefault(Length, 1, "The width of minor tick marks."),
  minortickcolor: inkColor("minor tick marks"),
  minortickalign: withDefault(Fraction, 0, "0 puts minor tick marks outside, 1 inside."),
};

type GivenRuler = Normal<ReturnType<typeof fields<typeof RULER_FIELDS>>>;
export type Ruler = Omit<GivenRuler, "ticks"> & { ticks: Ticks };

export type Prefixed<Prefix extends string, T> = { [K in keyof T as `${Prefix}${K & string}`]: T[K] };

export function prefixed<Prefix extends string, T extends object>(
  prefix: Prefix,
  record: T,
): Prefixed<Prefix, T> {
  const entries = Object.entries(record).map(([name, value]) => [prefix + name, value]);
  return Object.fromEntries(entries);
}

function normaliseTicks(given: Normal<typeof Ticks>, pointer: string): Ticks {
  if (typeof given === "number") return { n: given };
  if (typeof given === "string") return given.startsWith("auto") ? { n: 5 } : { n: 5, multiple: Math.PI };
  if (Array.isArray(given)) {
    if (!Array.isArray(given[0])) return { values: given as number[] };
    checkEach(given[1], [given[0].length, "ticks"], `${pointer}/1`);
    return { values: given[0], labels: given[1] as Nested[] };
  }
  const { type, values, labels, n = 5, multiple, suffix } = given;
  if (labels && !values) throw invalid(`${pointer}/values`, "is required with `labels`.");
  if (values) {
    checkEach(labels, [values.length, "ticks"], `${pointer}/labels`);
    return { values, ...(labels && { labels }) };
  }
  if (multiple === undefined && type !== "MultiplesTicks") {
    if (suffix !== undefined) throw invalid(`${pointer}/multiple`, "is required with `suffix`.");
    return { n };
  }
  return { n, multiple: typeof multiple === "number" ? multiple : Math.PI, ...(suffix && { suffix }) };
}

export function checkFormat(format: string | undefined, pointer: string, { formats }: Scope): void {
  if (format === undefined) return;
  if (!parseTickFormat(format))
    throw invalid(
      pointer,
      "is not a number format.",
      'Write it as "{:.2f}", "{:d} kg", "{:.0%}" or "{:.1e}".',
    );
  formats.push(format);
}

/** Checks a ruler, whose fields start with `prefix` in the request, and gives its ticks in normal form. */
export function rulerTicks(
  { ticks, tickformat }: { ticks: GivenRuler["ticks"]; tickformat?: string | undefined },
  prefix: string,
  scope: Scope,
): Ticks {
  checkFormat(tickformat, `${scope.pointer}/${prefix}tickformat`, scope);
  const normal = normaliseTicks(ticks, `${scope.pointer}/${prefix}ticks`);
  if ("n" in normal && normal.suffix) scope.formats.push(normal.suffix);
  return normal;
}
