/** Query strings and form fields are text; these are their values, by the schemas of the fields that they set. */
import type { TSchema } from "@sinclair/typebox";
import { Type } from "@sinclair/typebox";
import { invalid, unknownField } from "../../model/schema/conform.js";
import { withDefault } from "../../model/schema/fields.js";

export type Query = Record<string, string | string[]>;
export type Fields = Record<string, unknown>;

export function waitField(seconds: number): TSchema {
  return withDefault(Type.Number({ minimum: 0, maximum: 3600 }), seconds, "Seconds to wait for the result.");
}

function typesOf(schema: TSchema): string[] {
  return schema.anyOf ? schema.anyOf.flatMap(typesOf) : [schema.type].flat();
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** Text that is none of what the schema takes stays text, for `conform` to refuse by name. */
function coerce(schema: TSchema, text: string): unknown {
  const types = typesOf(schema);
  const isNumber = (part: string): boolean => part.trim() !== "" && Number.isFinite(Number(part));
  // A colour's "#" would have started the URL's fragment, so it may be left out.
  if (schema["x-kind"] === "color")
    return /^([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/i.test(text) ? `#${text}` : text;
  if (types.includes("boolean") && /^(true|1|false|0|)$/i.test(text)) return !/^(false|0)$/i.test(text);
  if ((types.includes("number") || types.includes("integer")) && isNumber(text)) return Number(text);
  if (types.includes("array") && text.split(",").every(isNumber)) return text.split(",").map(Number);
  return (types.includes("object") || types.includes("array")) && /^\s*[[{]/.test(text)
    ? parseJson(text)
    : text;
}

/**
 * Deals a query out to the groups of fields that a route takes, each name to the first group that has
 * it. A name that none has is refused.
 */
export function splitQuery<Group extends string>(
  query: Query,
  groups: Record<Group, Record<string, TSchema>>,
): Record<Group, Fields> {
  const entries = Object.entries(groups) as [Group, Record<string, TSchema>][];
  const result = Object.fromEntries(entries.map(([group]) => [group, {}])) as Record<Group, Fields>;
  for (const [name, text] of Object.entries(query)) {
    const [group, schemas] = entries.find(([, each]) => Object.hasOwn(each, name)) ?? [];
    if (group === undefined)
      throw unknownField(name, [...new Set(entries.flatMap(([, each]) => Object.keys(each)))], "");
    if (typeof text !== "string") throw invalid(`/${name}`, "is given more than once.");
    Object.assign(result[group], { [name]: coerce(schemas![name]!, text) });
  }
  return result;
}
