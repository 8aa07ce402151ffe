/** Labels given by columns, ranges or the rows of a table. All are short for `positions` and arrays. */
import { Type } from "@sinclair/typebox";
import { valueAt } from "../figure/data.js";
import { excerpt, pointerTo } from "../problem.js";
import { conform, invalid, isRecord, rewriting } from "../schema/conform.js";
import { oneOf, oneOrEach, optional } from "../schema/fields.js";
import { didYouMean } from "../schema/suggest.js";
import { isAttribute } from "./label-attributes.js";

type Fields = Record<string, unknown>;

const ALONG = { start: 0, middle: 0.5, midpoint: 0.5, end: 1, stop: 1 };
const At = oneOrEach(oneOf(["start", "middle", "end", "midpoint", "stop"]));
const Numbers = oneOrEach(Type.Number());
const Coordinate = Type.Union([...Numbers.anyOf, Type.String()]);
const Table = Type.Array(Type.Record(Type.String(), Type.Unknown()));

const COORDINATES = {
  x: optional(Coordinate, "In place of `positions`: a number, one for each label, or a column of `table`."),
  y: optional(Coordinate, "As `x`."),
  xstart: optional(Coordinate, "In place of `x`: where a range starts."),
  xstop: optional(Coordinate, "Where that range ends."),
  ystart: optional(Coordinate, "In place of `y`: where a range starts."),
  ystop: optional(Coordinate, "Where that range ends."),
};

/** None of these is left in a normalised label. */
export const COLUMN_FIELDS = {
  ...COORDINATES,
  at: optional(At, "Where on its range the label goes. By default the middle."),
  table: rewriting(
    optional(Table, "One record for each label. `x`, `y`, `tex` and other attributes name its columns."),
    withPositions,
  ),
};

/** Their values are keywords, which a column of the same name must not take over. */
const KEYWORDS = new Set(["space", "markerspace", "aspect", "placement", "linestyle", "on_error"]);

function hasRange(label: Fields, axis: string): boolean {
  return `${axis}start` in label || `${axis}stop` in label;
}

function column(rows: Fields[], name: string, field: string, pointer: string): unknown[] {
  return rows.map((row, index) => {
    const cell = Object.hasOwn(row, name) ? row[name] : undefined;
    const place = pointerTo(`${pointer}/table/${index}`, name);
    if (cell === undefined || cell === null) {
      throw invalid(
        place,
        `is required, since "${field}" names that column.`,
        "Fill it in, or drop the row.",
      );
    }
    if (field in COORDINATES) return conform(Type.Number(), cell, { pointer: place });
    return field === "tex" && typeof cell === "number" ? String(cell) : cell;
  });
}

/** The label with each column name replaced by the column's values. */
function withColumns({ table, ...label }: Fields, pointer: string): Fields {
  const rows = conform(Table, table, { pointer: `${pointer}/table` });
  const names = new Set(rows.flatMap((row) => Object.keys(row)));
  label.tex ??= "tex";
  for (const axis of ["x", "y"]) {
    if (!hasRange(label, axis)) label[axis] ??= axis;
  }
  for (const [field, value] of Object.entries(label)) {
    const isCoordinate = Object.hasOwn(COORDINATES, field);
    const needsColumn = isCoordinate || field === "tex";
    // Repeated, so that there is a label for each row even if no coordinate names a column.
    if (isCoordinate && typeof value === "number") label[field] = rows.map(() => value);
    if (typeof value !== "string" || !(needsColumn || isAttribute(field)) || KEYWORDS.has(field)) continue;
    if (names.has(value) || (needsColumn && rows.length === 0)) {
      label[field] = column(rows, value, field, pointer);
    } else if (needsColumn) {
      const fault = `names the column "${excerpt(value)}", which the table does not have.`;
      const known = [...names].slice(0, 100);
      const hint = `Its columns are ${excerpt(known.join(", "), 300)}.`;
      throw invalid(`${pointer}/${field}`, fault + didYouMean(value, known), hint);
    }
  }
  return label;
}

/** The one or many values of `x` or `y`, at an index. */
function coordinate(label: Fields, axis: string, pointer: string): (index: number) => number {
  const numbers = (field: string): ((index: number) => number) => {
    const place = `${pointer}/${field}`;
    if (!(field in label))
      throw invalid(place, "is required.", "Give x, or xstart and xstop; and y likewise.");
    if (typeof label[field] === "string") throw invalid(place, 'names a column, but there is no "table".');
    const values = conform(Numbers, label[field], { pointer: place });
    return (index) => valueAt(values, index);
  };
  if (!hasRange(label, axis)) return numbers(axis);
  if (axis in label)
    throw invalid(`${pointer}/${axis}`, `cannot be given with "${axis}start" and "${axis}stop".`);
  const [start, stop] = [numbers(`${axis}start`), numbers(`${axis}stop`)];
  const at = conform(At, label.at ?? "middle", { pointer: `${pointer}/at` });
  return (index) => {
    const share = ALONG[valueAt(at, index)];
    return start(index) * (1 - share) + stop(index) * share;
  };
}

function withPositions(given: Fields, pointer: string): Fields {
  const isShort = (field: string): boolean => Object.hasOwn(COLUMN_FIELDS, field);
  if (!Object.keys(given).some((field) => isShort(field) && given[field] !== null)) return given;
  const present = Object.fromEntries(
    Object.entries(given).filter(([, value]) => value !== null && value !== undefined),
  );
  const label = "table" in present ? withColumns(present, pointer) : present;
  const short = Object.keys(label).filter(isShort);
  if ("at" in label && !hasRange(label, "x") && !hasRange(label, "y")) {
    throw invalid(`${pointer}/at`, "needs a range.", "Give xstart and xstop, or ystart and ystop.");
  }
  const clash = ["position", "positions"].find((field) => field in label);
  if (clash)
    throw invalid(`${pointer}/${clash}`, `cannot be given with "${Object.keys(present).find(isShort)}".`);
  const [x, y] = [coordinate(label, "x", pointer), coordinate(label, "y", pointer)];
  const rest = Object.fromEntries(Object.entries(label).filter(([field]) => !isShort(field)));
  const lists = short.filter((field) => Array.isArray(label[field]));
  if (lists.length === 0) return { ...rest, position: [x(0), y(0)] };
  const lengths = lists.map((field) => (label[field] as unknown[]).length);
  const odd = lengths.findIndex((length) => length !== lengths[0]);
  if (odd > 0) {
    throw invalid(
      `${pointer}/${lists[odd]}`,
      `has ${lengths[odd]} values, and "${lists[0]}" has ${lengths[0]}.`,
    );
  }
  return { ...rest, positions: Array.from({ length: lengths[0]! }, (_, index) => [x(index), y(index)]) };
}

/** How many labels an unchecked one stands for, so that too many are refused before each is read. */
export function claimedCount(label: unknown): number {
  const lists = isRecord(label) ? ["positions", ...Object.keys(COLUMN_FIELDS)].map((key) => label[key]) : [];
  const lengths = lists.filter((list) => Array.isArray(list)).map((list) => list.length);
  return lengths.length > 0 ? Math.max(...lengths) : 1;
}
