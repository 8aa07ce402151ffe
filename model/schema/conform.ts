/**
 * Checks a value against a schema and normalises it in the same walk. A general JSON Schema validator
 * reports a union as "matches none of the choices"; this picks the choice the user meant, so that the
 * error has a pointer and a suggestion.
 */
import type { TSchema } from "@sinclair/typebox";
import { parseColor } from "../color.js";
import { excerpt, pointerTo, Problem } from "../problem.js";
import type { Nested, Normal } from "./fields.js";
import { didYouMean } from "./suggest.js";

export interface Walk {
  pointer: string;
  /** Normalises a nested document. Needed by schemas that hold `AnyDocument`. */
  document?: (input: unknown, pointer: string) => Nested;
}

type Rewrite = (value: Record<string, unknown>, pointer: string) => Record<string, unknown>;

const REWRITE = Symbol("rewrite");

/** A field that has the object it belongs to rewritten before any of that is checked: for shorthands. */
export function rewriting<S extends TSchema>(field: S, rewrite: Rewrite): S {
  return { ...field, [REWRITE]: rewrite };
}

/** The keywords that `conform` understands. */
interface Schema {
  type?: string | string[];
  title?: string;
  const?: unknown;
  enum?: readonly string[];
  anyOf?: Schema[];
  properties?: Record<string, Schema>;
  patternProperties?: Record<string, Schema>;
  additionalProperties?: boolean;
  required?: string[];
  items?: Schema | Schema[];
  minItems?: number;
  maxItems?: number;
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  pattern?: string;
  maxLength?: number;
  default?: unknown;
  "x-kind"?: "color" | "angle" | "document";
  "x-aliases"?: string[];
  [REWRITE]?: Rewrite;
}

/** Deep enough for any document within the nesting limit; a recursive schema stops here. */
const MAX_POINTER_LENGTH = 1000;

export function conform<S extends TSchema>(schema: S, value: unknown, walk: Walk): Normal<S> {
  return visit(schema as Schema, value, walk.pointer, walk) as Normal<S>;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A 400 about the value at `pointer`; `fault` continues the sentence that names it. */
export function invalid(pointer: string, fault: string, hint?: string): Problem {
  const subject = pointer ? `"${excerpt(pointer.slice(1), 200)}"` : "The request";
  return new Problem("invalid_request", `${subject} ${fault}`, { pointer, ...(hint ? { hint } : {}) });
}

/** The schema among `choices` that a `type` field names. */
export function chooseByType<S extends TSchema>(
  choices: S[],
  value: Record<string, unknown>,
  pointer: string,
): S {
  const names = choices.map((choice) => String(choice.properties.type.const));
  const { type } = value;
  if (typeof type !== "string") throw invalid(`${pointer}/type`, `is required: one of ${names.join(", ")}.`);
  const chosen = choices.find((choice) => isNamed(choice.properties.type, type));
  if (chosen) return chosen;
  const known = choices.flatMap((choice) => namesOf(choice.properties.type));
  const fault = `is "${excerpt(type)}", which is not a known type.${didYouMean(type, known)}`;
  throw invalid(`${pointer}/type`, fault, `Use one of ${names.join(", ")}.`);
}

function namesOf(schema: Schema): string[] {
  return [String(schema.const), ...(schema["x-aliases"] ?? [])];
}

function isNamed(schema: Schema, name: string): boolean {
  return namesOf(schema).some((known) => known.toLowerCase() === name.toLowerCase());
}

function jsonType(value: unknown): string {
  return value === null ? "null" : Array.isArray(value) ? "array" : typeof value;
}

function admits(schema: Schema, type: string): boolean {
  if (schema.anyOf) return schema.anyOf.some((choice) => admits(choice, type));
  if (schema.type === undefined || schema.type === type) return true;
  return Array.isArray(schema.type)
    ? schema.type.includes(type)
    : schema.type === "integer" && type === "number";
}

function expectation(schema: Schema): string {
  if (schema.title) return schema.title;
  if (schema.anyOf) return [...new Set(schema.anyOf.map(expectation))].join(" or ");
  if (schema.enum) return `one of ${schema.enum.map((name) => `"${name}"`).join(", ")}`;
  if (schema.const !== undefined) return JSON.stringify(schema.const);
  if (schema["x-kind"]) return KINDS[schema["x-kind"]];
  if (Array.isArray(schema.items)) return `an array of ${schema.items.length} values`;
  const type = String(schema.type);
  return type === "null" ? type : `${/^[aeio]/.test(type) ? "an" : "a"} ${type}`;
}

const KINDS = {
  color: "a CSS colour",
  angle: 'an angle: radians, or a string such as "90deg"',
  document: "a document, a label string or {hash}",
};

function mismatch(schema: Schema, value: unknown, pointer: string): Problem {
  const found = Array.isArray(value)
    ? `an array of ${value.length}`
    : isRecord(value)
      ? "an object"
      : excerpt(typeof value === "string" ? JSON.stringify(value.slice(0, 200)) : String(value));
  const suggestion = schema.enum && typeof value === "string" ? didYouMean(value, schema.enum) : "";
  return invalid(pointer, `must be ${expectation(schema)}, not ${found}.${suggestion}`);
}

function visit(schema: Schema, value: unknown, pointer: string, walk: Walk): unknown {
  if (!admits(schema, jsonType(value))) throw mismatch(schema, value, pointer);
  if (schema.anyOf) return visitUnion(schema, value, pointer, walk);
  if (schema["x-kind"] === "document") return walk.document!(value, pointer);
  if (schema.type === undefined) return value;
  if (pointer.length > MAX_POINTER_LENGTH) throw invalid(pointer, "is nested too deeply.");
  if (Array.isArray(value)) return visitArray(schema, value, pointer, walk);
  if (isRecord(value)) return visitObject(schema, value, pointer, walk);
  if (typeof value === "number") checkNumber(schema, value, pointer);
  const result = typeof value === "string" ? readString(schema, value) : value;
  if (result === undefined || (schema.const !== undefined && result !== schema.const)) {
    throw mismatch(schema, value, pointer);
  }
  return result;
}

function readString(schema: Schema, value: string): string | number | undefined {
  if (schema["x-kind"] === "color") return parseColor(value);
  if (schema["x-kind"] === "angle") return parseAngle(value);
  if (schema["x-aliases"]) return isNamed(schema, value) ? String(schema.const) : undefined;
  if (schema.enum && !schema.enum.includes(value)) return undefined;
  if (value.length > (schema.maxLength ?? Infinity)) return undefined;
  return schema.pattern && !new RegExp(schema.pattern).test(value) ? undefined : value;
}

function parseAngle(text: string): number | undefined {
  const [, amount, unit = "rad"] =
    /^([-+.\de]+?) *(deg|°|rad|turn|pi|π)?$/.exec(text.trim().toLowerCase()) ?? [];
  const halfTurns = { deg: Number(amount) / 180, "°": Number(amount) / 180, turn: 2 * Number(amount) }[unit];
  const radians = unit === "rad" ? Number(amount) : (halfTurns ?? Number(amount)) * Math.PI;
  return Number.isFinite(radians) ? radians : undefined;
}

function checkNumber(schema: Schema, value: number, pointer: string): void {
  const { minimum = -Infinity, maximum = Infinity, exclusiveMinimum = -Infinity } = schema;
  if (!Number.isFinite(value)) throw invalid(pointer, "must be a finite number.");
  if (schema.type === "integer" && !Number.isInteger(value)) throw mismatch(schema, value, pointer);
  if (value < minimum) throw invalid(pointer, `must be at least ${minimum}, not ${value}.`);
  if (value > maximum) throw invalid(pointer, `must be at most ${maximum}, not ${value}.`);
  if (value <= exclusiveMinimum)
    throw invalid(pointer, `must be more than ${exclusiveMinimum}, not ${value}.`);
}

function visitUnion(schema: Schema, value: unknown, pointer: string, walk: Walk): unknown {
  const choices = schema.anyOf!.filter((choice) => admits(choice, jsonType(value)));
  if (isRecord(value) && choices.every((choice) => choice.properties?.type?.["x-aliases"])) {
    return visit(chooseByType(choices as TSchema[], value, pointer) as Schema, value, pointer, walk);
  }
  const problems: Problem[] = [];
  for (const choice of choices) {
    try {
      return visit(choice, value, pointer, walk);
    } catch (error) {
      if (!(error instanceof Problem) || error.status !== 400) throw error;
      problems.push(error);
    }
  }
  if (problems.length > 1 && typeof value !== "object") throw mismatch(schema, value, pointer);
  // The choice that got furthest into the value is the one that was meant.
  const depth = (problem: Problem): number => problem.diagnostics[0]?.pointer?.split("/").length ?? 0;
  throw problems.reduce((best, problem) => (depth(problem) > depth(best) ? problem : best));
}

function visitArray(schema: Schema, value: unknown[], pointer: string, walk: Walk): unknown[] {
  const { items = {}, minItems = 0, maxItems = Infinity } = schema;
  if (Array.isArray(items)) {
    if (value.length !== items.length) throw mismatch(schema, value, pointer);
    return items.map((item, index) => visit(item, value[index], `${pointer}/${index}`, walk));
  }
  if (value.length < minItems)
    throw invalid(pointer, `needs at least ${minItems} values, not ${value.length}.`);
  if (value.length > maxItems)
    throw invalid(pointer, `takes at most ${maxItems} values, not ${value.length}.`);
  // Plot data runs to millions of numbers, which need no pointer each.
  const anyNumber = (items.anyOf ?? [items]).some(isUnboundedNumber);
  return Array.from(value, (item, index) =>
    anyNumber && Number.isFinite(item) ? item : visit(items, item, `${pointer}/${index}`, walk),
  );
}

function isUnboundedNumber({ type, minimum, maximum, exclusiveMinimum, const: only }: Schema): boolean {
  return type === "number" && (minimum ?? maximum ?? exclusiveMinimum ?? only) === undefined;
}

/** What an object's schema says of its fields. It is worked out once, since one schema checks every label. */
interface Plan {
  known: [name: string, schema: Schema][];
  rewrite: Rewrite | undefined;
  /** The schema of every field, for a map. */
  each: Schema | undefined;
}

const plans = new WeakMap<Schema, Plan>();

function planOf(schema: Schema): Plan {
  let plan = plans.get(schema);
  if (!plan) {
    const known = Object.entries(schema.properties ?? {});
    const rewrite = known.find(([, field]) => REWRITE in field)?.[1][REWRITE];
    plans.set(schema, (plan = { known, rewrite, each: Object.values(schema.patternProperties ?? {})[0] }));
  }
  return plan;
}

function visitObject(schema: Schema, given: Record<string, unknown>, pointer: string, walk: Walk): unknown {
  const { known, rewrite, each } = planOf(schema);
  const value = rewrite ? rewrite(given, pointer) : given;
  if (each) {
    const entries = Object.entries(value);
    return Object.fromEntries(
      entries.map(([key, item]) => [key, visit(each, item, pointerTo(pointer, key), walk)]),
    );
  }
  const { properties = {}, required = [] } = schema;
  const unknown = Object.keys(value).filter((key) => !Object.hasOwn(properties, key));
  if (unknown[0] !== undefined && schema.additionalProperties === false) {
    throw unknownField(unknown[0], Object.keys(properties), pointer);
  }
  const result = Object.fromEntries(unknown.map((key) => [key, value[key]]));
  for (const [key, property] of known) {
    // Many JSON writers spell an absent field as null.
    const absent = value[key] === undefined || (value[key] === null && !admits(property, "null"));
    const field = absent ? property.default : value[key];
    if (field !== undefined) result[key] = visit(property, field, `${pointer}/${key}`, walk);
    else if (required.includes(key)) throw invalid(`${pointer}/${key}`, "is required.");
  }
  return result;
}

export function unknownField(key: string, known: string[], pointer: string): Problem {
  const suggestion = didYouMean(key, known);
  return new Problem("unknown_field", `Unknown field "${excerpt(key)}".${suggestion}`, {
    pointer: pointerTo(pointer, key),
    hint: `${suggestion.trim()} The fields here are ${known.join(", ")}.`.trim(),
  });
}
