/** Placed labels (MakieTeX's teximg), shared by Overlay and Figure. */
import { Type } from "@sinclair/typebox";
import { BLACK } from "../drawing.js";
import { Problem } from "../problem.js";
import { invalid } from "../schema/conform.js";
import type { Nested, Normal } from "../schema/fields.js";
import { fields, optional, Pair } from "../schema/fields.js";
import type { Align, Space } from "./label-attributes.js";
import { ATTRIBUTES, isAttribute, PAIRS } from "./label-attributes.js";
import { COLUMN_FIELDS } from "./label-columns.js";

export const PLACED_LABEL_FIELDS = {
  position: optional(Pair, "Where the label goes."),
  positions: optional(Type.Array(Pair), "Places many; `tex` and every attribute may then be an array."),
  ...COLUMN_FIELDS,
  ...ATTRIBUTES,
};

const PlacedLabelSchema = fields(PLACED_LABEL_FIELDS);
export type PlacedLabel = Normal<typeof PlacedLabelSchema>;

export type Alignment = Normal<typeof Align>;
export type SpaceName = Normal<typeof Space>;

type Plain = Exclude<keyof typeof ATTRIBUTES, (typeof PAIRS)[number] | "halo">;
type Singles<T> = { [Name in keyof T]: Exclude<T[Name], unknown[] | undefined> };

/** One label of a PlacedLabel, with every attribute a single value. */
export interface SingleLabel extends Singles<Pick<PlacedLabel, Plain>> {
  /** With `xoffset` and `yoffset` added. */
  position: [number, number];
  /** The normal form of an Overlay or a Figure always names it. */
  space: SpaceName;
  align: Alignment;
  offset: [number, number];
  target?: [number, number];
  halo: number;
  page?: number;
  /** Where its parts stand in the request. */
  pointers: { label: string; tex: string; position: string };
}

const DEFAULT_HALO = 2;

function isEach(name: string, value: unknown): value is unknown[] {
  const isPair = (PAIRS as readonly string[]).includes(name);
  return Array.isArray(value) && (!isPair || value.length === 0 || Array.isArray(value[0]));
}

function attributesOf(label: PlacedLabel): [string, unknown][] {
  return Object.entries(label).filter(([name]) => isAttribute(name));
}

/** Whether a document's text is known to have this size. A figure's or a `{hash}`'s is not, until it is compiled. */
function isSetAt(tex: Nested, fontsize: unknown): boolean {
  return "type" in tex && tex.type.endsWith("Document") && (tex.fontsize ?? 12) === fontsize;
}

/** Checks what the schema cannot, and gives one form to values that mean the same. */
export function normaliseLabel<L extends PlacedLabel>(label: L, pointer: string): L {
  if ((label.position === undefined) === (label.positions === undefined)) {
    throw invalid(`${pointer}/position`, 'or "positions" is required, and not both.');
  }
  const count = label.positions?.length ?? 1;
  for (const [name, value] of attributesOf(label)) {
    if (isEach(name, value) && value.length !== count) {
      const fault = `has ${value.length} values for ${count} position${count === 1 ? "" : "s"}.`;
      throw invalid(`${pointer}/${name}`, fault, "Give one value, or one for each of `positions`.");
    }
  }
  const { fontsize, halo, strokewidth = label.strokecolor === undefined ? 0 : 1, ...rest } = label;
  const inPoints = (width: number | boolean): number => (width === true ? DEFAULT_HALO : Number(width));
  const repeated = fontsize === undefined || [label.tex].flat().every((tex) => isSetAt(tex, fontsize));
  return {
    ...rest,
    ...(!repeated && { fontsize }),
    halo: Array.isArray(halo) ? halo.map(inPoints) : inPoints(halo),
    strokewidth,
  } as L;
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
  const shared = Object.fromEntries(attributes);
  const lists = attributes.filter(([name, value]) => isEach(name, value)) as [string, unknown[]][];
  return (label.positions ?? [label.position!]).map(([x, y], index) => {
    const own = Object.fromEntries(lists.map(([name, values]) => [name, values[index]]));
    const single = { ...shared, ...own } as unknown as SingleLabel;
    single.position = [x + single.xoffset, y + single.yoffset];
    // Black is the default ink, which a request for the picture may still recolour.
    if (single.color === BLACK) delete single.color;
    single.pointers = {
      label: pointer,
      tex: Array.isArray(label.tex) ? `${pointer}/tex/${index}` : `${pointer}/tex`,
      position: label.positions ? `${pointer}/positions/${index}` : `${pointer}/position`,
    };
    return single;
  });
}
