/** The flags that several commands share. Those that set a field are made from its schema. */
import type { TSchema } from "@sinclair/typebox";
import { Option } from "commander";
import { DOCUMENT_SCHEMAS } from "../../model/documents/index.js";
import { TexSchema } from "../../model/documents/tex.js";
import { Problem } from "../../model/problem.js";
import { MEDIA_TYPES, RENDITION_OPTIONS } from "../../model/rendition.js";
import { chooseByType } from "../../model/schema/conform.js";
import type { Fields, Query } from "../api/query.js";
import { splitQuery } from "../api/query.js";
import type { Variables } from "../config/variables.js";
import { VariableReader } from "../config/variables.js";
import type { ServerFlags } from "./backend.js";
import { misuse } from "./failure.js";
import { kindOf } from "./input/files.js";
import type { Additions } from "./input/load.js";

export interface Flags extends ServerFlags {
  json?: boolean;
  quiet?: boolean;
  format?: string;
  type?: string;
  root?: string;
  file?: string[];
  set?: string[];
  /** Those that are made from a schema. */
  [name: string]: unknown;
}

const { engine, preamble, template, mode, fontsize, line_width, crop } = TexSchema.properties;
const DOCUMENT_FIELDS = { engine, preamble, template, mode, fontsize, line_width, crop };

const flagName = (field: string): string => field.replaceAll("_", "-");

export function repeatable(flags: string, description: string): Option {
  return new Option(flags, description).argParser((value, earlier: string[] = []) => [...earlier, value]);
}

export function fieldOptions(schemas: Record<string, TSchema>, group: string): Option[] {
  return Object.entries(schemas).flatMap(([field, schema]) => {
    const choices = schema.enum ? ` One of ${schema.enum.join(", ")}.` : "";
    const [name, text] = [flagName(field), `${schema.description ?? ""}${choices}`.replaceAll("`", "")];
    const options =
      schema.type === "boolean"
        ? [new Option(`--${name}`, text), new Option(`--no-${name}`, "The opposite.")]
        : [new Option(`--${name} <value>`, text)];
    return options.map((option) => option.helpGroup(group));
  });
}

/** The flags among these fields that were given, as a query would have them. */
export function queryOf(flags: Flags, schemas: Record<string, TSchema>): Query {
  const given = Object.keys(schemas).map((field) => [
    field,
    flags[new Option(`--${flagName(field)}`).attributeName()],
  ]);
  return Object.fromEntries(
    given.filter(([, value]) => value !== undefined).map(([field, value]) => [field, String(value)]),
  );
}

export function serverOptions(): Option[] {
  return [
    new Option("--server <url>", "Use this service instead of the engines here.").env("FIGTEX_SERVER"),
    new Option("--api-key <key>", "The key to send to it.").env("FIGTEX_API_KEY"),
    new Option("--json", "Print results and errors as JSON, on standard output."),
  ];
}

export function pictureOptions(): Option[] {
  return [
    new Option("-f, --format <format>", "By default the output's ending, else svg.").choices([
      ...Object.keys(MEDIA_TYPES),
      "jpeg",
    ]),
    new Option("-q, --quiet", "Print errors and warnings only."),
    new Option(
      "--root <folder>",
      "The folder that documents may take files from. By default the working folder.",
    ).argParser((folder) => {
      if (kindOf(folder) !== "folder") throw misuse(`--root ${folder} is not a folder.`);
      return folder;
    }),
    ...serverOptions(),
    ...fieldOptions(RENDITION_OPTIONS, "Picture:"),
  ];
}

export function setOption(): Option {
  return repeatable(
    "--set <field=value>",
    "Any other field; a list or an object as JSON. May be repeated.",
  ).helpGroup("Document:");
}

export function documentOptions(): Option[] {
  const types = ["tex", "typst", "svg", "pdf", "eps", "image", "json"];
  return [
    new Option("--type <type>", "What the input is, where its name does not tell.")
      .choices(types)
      .helpGroup("Document:"),
    ...fieldOptions(DOCUMENT_FIELDS, "Document:"),
    repeatable("--file <path>", "Also send this file or folder. May be repeated.").helpGroup("Document:"),
    setOption(),
  ];
}

export function renditionFields(flags: Flags): Fields {
  return splitQuery(queryOf(flags, RENDITION_OPTIONS), { options: RENDITION_OPTIONS }).options;
}

/** The pairs that `--set` gives, as a query would have them. */
export function setQuery({ set = [] }: Flags): Query {
  const pairs = set.map((pair) => {
    const [, field, value] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    if (field === undefined) throw misuse(`--set takes FIELD=VALUE, not "${pair}".`);
    return [field, value!] as const;
  });
  return Object.fromEntries(pairs);
}

const flagOf = (field: string): string => (field === "files" ? "--file" : `--${flagName(field)}`);

function notFor({ properties }: TSchema, field: string): Problem {
  const others = [...Object.keys(DOCUMENT_FIELDS), "files"].filter((name) => name in properties).map(flagOf);
  const hint = `Leave it out. This type takes ${[...others, "--set"].join(", ")}.`;
  const message = `${flagOf(field)} does not apply to the type ${properties.type.const}.`;
  return new Problem("unknown_field", message, { hint });
}

/** With `mixed`, the documents are of several types, and each passes over what is meant for the others. */
export function additionsOf(flags: Flags, { mixed = false } = {}): Additions {
  const flagged = queryOf(flags, DOCUMENT_FIELDS);
  const named = [...Object.keys(flagged), ...(flags.file ? ["files"] : [])];
  const given = Object.entries({ ...flagged, ...setQuery(flags) });
  if (given.length === 0 && !flags.file) return { type: flags.type };
  return {
    type: flags.type,
    flags: [...named.map(flagOf), ...(flags.set ? ["--set"] : [])],
    forType(type) {
      const schema = chooseByType(DOCUMENT_SCHEMAS, { type }, "");
      const isForOthers = (field: string): boolean =>
        !(field in schema.properties) && DOCUMENT_SCHEMAS.some(({ properties }) => field in properties);
      const misplaced = named.find(isForOthers);
      if (misplaced && !mixed) throw notFor(schema, misplaced);
      const query = Object.fromEntries(given.filter(([field]) => !(mixed && isForOthers(field))));
      const fields = splitQuery(query, { own: schema.properties }).own;
      return { fields, files: isForOthers("files") ? [] : flags.file };
    },
  };
}

/** Reads flags' values in the forms that settings have. */
export function readFlags<T>(values: Variables, work: (read: VariableReader) => T): T {
  const read = new VariableReader(values);
  const result = work(read);
  try {
    read.finish();
  } catch (error) {
    throw misuse((error as Error).message);
  }
  return result;
}
