/** Placed labels (MakieTeX's teximg), shared by Overlay and Figure. */
import { Type } from "@sinclair/typebox";
import { Problem } from "../problem.js";
import { invalid } from "../schema/conform.js";
import type { Nested, Normal } from "../schema/fields.js";
import { Angle, AnyDocument, CssColor, fields, FontSize, oneOf, oneOrEach } from "../schema/fields.js";
import { optional, Pair, Positive, withDefault } from "../schema/fields.js";

const Align = Type.Tuple([
  Type.Union([oneOf(["left", "center", "right"]), Type.Number()]),
  Type.Union([oneOf(["bottom", "baseline", "center", "top"]), Type.Number()]),
]);

const Space = oneOf(["image", "relative", "pixel", "data"]);

/** What may be given once, or once for each of `positions`. */
const ATTRIBUTES = {
  tex: oneOrEach(AnyDocument),
  space: optional(oneOrEach(Space), "What `position` is in. `data` where there is an axis, else `image`."),
  align: withDefault(
    oneOrEach(Align),
    ["center", "center"],
    "The point of the label that sits on `position`.",
  ),
  offset: withDefault(oneOrEach(Pair), [0, 0], "A shift in pt, rightwards and upwards."),
  rotation: withDefault(oneOrEach(Angle), 0, "Counter-clockwise, about the aligned point."),
  scale: withDefault(oneOrEach(Positive), 1, "Enlarges the label."),
  fontsize: optional(oneOrEach(FontSize), "The size of its text. By default the document's own: 12."),
  color: optional(oneOrEach(CssColor), "Replaces the default black ink."),
  visible: withDefault(oneOrEach(Type.Boolean()), true, "Whether it is drawn."),
};

/** Attributes whose single value is itself an array. */
const PAIRS: ReadonlySet<string> = new Set(["align", "offset"]);

export const PLACED_LABEL_FIELDS = {
  position: optional(Pair, "Where the label goes."),
  positions: optional(Type.Array(Pair), "Places many; `tex` and every attribute may then be an array."),
  ...ATTRIBUTES,
};

export const PlacedLabelSchema = fields(PLACED_LABEL_FIELDS);
export type PlacedLabel = Normal<typeof PlacedLabelSchema>;

export type Alignment = Normal<typeof Align>;
export type SpaceName = Normal<typeof Space>;

/** One label of a PlacedLabel, with every attribute a single value. */
export interface SingleLabel {
  tex: Nested;
  position: [number, number];
  space?: SpaceName;
  align: Alignment;
  offset: [number, number];
  rotation: number;
  scale: number;
  fontsize?: number;
  color?: string;
  visible: boolean;
  /** Where its document and its position stand in the request. */
  pointers: { tex: string; position: string };
}

function isEach(name: string, value: unknown): value is unknown[] {
  return Array.isArray(value) && (!PAIRS.has(name) || value.length === 0 || Array.isArray(value[0]));
}

function attributesOf(label: PlacedLabel): [string, unknown][] {
  return Object.entries(label).filter(([name]) => name in ATTRIBUTES);
}

export function labelCount(label: PlacedLabel): number {
  return label.positions?.length ?? 1;
}

/** Checks what the schema cannot, and drops a `fontsize` that only repeats the documents' own. */
export function normaliseLabel<L extends PlacedLabel>(label: L, pointer: string): L {
  if ((label.position === undefined) === (label.positions === undefined)) {
    throw invalid(`${pointer}/position`, 'or "positions" is required, and not both.');
  }
  const count = labelCount(label);
  for (const [name, value] of attributesOf(label)) {
    if (isEach(name, value) && value.length !== count) {
      const fault = `has ${value.length} values for ${count} position${count === 1 ? "" : "s"}.`;
      throw invalid(`${pointer}/${name}`, fault, "Give one value, or one for each of `positions`.");
    }
  }
  const { fontsize, ...rest } = label;
  const repeated = [label.tex].flat().every((tex) => "type" in tex && (tex.fontsize ?? 12) === fontsize);
  return repeated ? (rest as L) : label;
}

export function checkLabelCount(count: number, limit: number, pointer: string): void {
  if (count <= limit) return;
  throw new Problem("too_large", `There are ${count} labels; the limit is ${limit}.`, {
    pointer,
    hint: "Split the figure, or raise FIGTEX_MAX_LABELS.",
  });
}

/** The single labels that a PlacedLabel stands for, in order. */
export function expandLabel(label: PlacedLabel, pointer: string): SingleLabel[] {
  const attributes = attributesOf(label);
  return (label.positions ?? [label.position!]).map((position, index) => {
    const values = attributes.map(([name, value]) => [name, isEach(name, value) ? value[index] : value]);
    const pointers = {
      tex: Array.isArray(label.tex) ? `${pointer}/tex/${index}` : `${pointer}/tex`,
      position: label.positions ? `${pointer}/positions/${index}` : `${pointer}/position`,
    };
    return { ...Object.fromEntries(values), position, pointers } as SingleLabel;
  });
}
