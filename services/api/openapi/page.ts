/** The description as one page of HTML, with no script and nothing to load. */
import { escapeUTF8 } from "entities";
import type { Content, Description, Operation } from "./index.js";
import type { JsonSchema } from "./json-schema.js";

const STYLE = `
:root { color-scheme: light dark; --line: #8884; --accent: light-dark(#1a56b0, #8ab8ff) }
body { font: 15px/1.5 system-ui, sans-serif; margin: 0; display: grid; grid-template-columns: 19rem minmax(0, 58rem) }
nav { position: sticky; top: 0; height: 100vh; overflow: auto; padding: 1rem; box-sizing: border-box; border-right: 1px solid var(--line) }
nav a { display: block; font-size: 13px; overflow-wrap: anywhere }
nav h2 { font-size: 15px; margin: 1rem 0 .25rem }
main { padding: 0 2rem 4rem }
a { color: var(--accent); text-decoration: none }
a:hover { text-decoration: underline }
section { border-top: 1px solid var(--line); margin-top: 1.5rem; overflow-x: auto }
h3, code, pre { font-family: ui-monospace, monospace }
code, pre { font-size: 13px }
pre { background: #8882; padding: .6rem; white-space: pre-wrap }
table { border-collapse: collapse; width: 100%; margin: .75rem 0 }
th, td { text-align: left; vertical-align: top; padding: .25rem .75rem .25rem 0; border-bottom: 1px solid var(--line) }
td:nth-child(4) { width: 45% }
@media (max-width: 50rem) { body { display: block } nav { display: none } main { padding: 0 1rem } }`;

const code = (text: string): string => `<code>${escapeUTF8(text)}</code>`;
const prose = (text = ""): string => escapeUTF8(text).replace(/`([^`]+)`/g, "<code>$1</code>");
const link = (id: string, text: string): string => `<a href="#${escapeUTF8(id)}">${escapeUTF8(text)}</a>`;

function table(heads: string[], rows: string[][]): string {
  const row = (tag: string, cells: string[]): string =>
    `<tr>${cells.map((cell) => `<${tag}>${cell}</${tag}>`).join("")}</tr>`;
  return rows.length === 0
    ? ""
    : `<table>${row("th", heads)}${rows.map((r) => row("td", r)).join("")}</table>`;
}

/** A schema's type in a few words. */
function summary(schema: JsonSchema): string {
  const { $ref, anyOf, prefixItems, items, additionalProperties: each, properties, type } = schema;
  const name = $ref?.split("/").at(-1);
  if (name) return link(`schema-${name}`, name);
  const values = schema.enum ?? (schema.const === undefined ? undefined : [schema.const]);
  if (values) return values.map((value) => code(JSON.stringify(value))).join(", ");
  const [one, many] = anyOf ?? [];
  if (anyOf?.length === 2 && JSON.stringify(many!.items) === JSON.stringify(one))
    return `${summary(one!)}; or an array of such`;
  // A choice that is only a pattern repeats the enum beside it, in any letter case.
  const choices = anyOf?.filter((choice) => choice.type ?? choice.$ref ?? choice.enum ?? choice.anyOf);
  if (choices) return [...new Set(choices.map(summary))].join(" or ");
  if (prefixItems) return `[${prefixItems.map(summary).join("; ")}]`;
  const item = items as JsonSchema | undefined;
  if (item) return `array of ${item.anyOf ? `(${summary(item)})` : summary(item)}`;
  if (typeof each === "object") return `map to ${summary(each)}`;
  if (properties) return `{${Object.keys(properties).map(code).join(", ")}}`;
  return schema.format === "css-color" ? "CSS colour" : [type ?? "any"].flat().join(" or ");
}

function fieldRow(name: string, schema: JsonSchema, required: boolean): string[] {
  const fallback = schema.default === undefined ? "" : code(JSON.stringify(schema.default));
  return [code(name), summary(schema), required ? "required" : fallback, prose(schema.description)];
}

/** An object's fields, each followed by those of an unnamed object that it holds. */
function fieldRows(schema: JsonSchema, prefix = ""): string[][] {
  const { properties = {}, required = [] } = schema.anyOf?.find((each) => each.properties) ?? schema;
  return Object.entries(properties).flatMap(([name, field]) => [
    fieldRow(prefix + name, field, required.includes(name)),
    ...fieldRows(field, `${prefix}${name}.`),
    ...fieldRows((field.items as JsonSchema | undefined) ?? {}, `${prefix}${name}[].`),
  ]);
}

function bodies(content: Content = {}): string {
  const lines = Object.entries(content).map(([mediaType, { schema }]) =>
    schema ? `${code(mediaType)} ${summary(schema)}` : code(mediaType),
  );
  return lines.join("<br>");
}

function operationSection(title: string, operation: Operation): string {
  const { operationId, description, parameters, requestBody, responses } = operation;
  const example = requestBody?.content["application/json"]?.example;
  const fields = parameters.map(({ name, schema, content, required = false, description: text }) =>
    fieldRow(
      name,
      { ...(schema ?? content?.["application/json"]?.schema), ...(text && { description: text }) },
      required,
    ),
  );
  const answers = Object.entries(responses).map(([status, { description: text, content, headers = {} }]) => [
    status,
    [prose(text), ...Object.keys(headers).map(code)].join(" "),
    bodies(content),
  ]);
  return `<section id="${operationId}"><h3>${escapeUTF8(title)}</h3>
<p><b>${prose(operation.summary)}.</b> ${prose(description)}</p>
${requestBody ? `<p>${bodies(requestBody.content)}</p>` : ""}
${example === undefined ? "" : `<pre>${escapeUTF8(JSON.stringify(example))}</pre>`}
${table(["parameter", "type", "default", ""], fields)}${table(["status", "meaning", "body"], answers)}</section>`;
}

function schemaSection([name, schema]: [string, JsonSchema]): string {
  const body = table(["field", "type", "default", ""], fieldRows(schema)) || `<p>${summary(schema)}</p>`;
  return `<section id="schema-${name}"><h3>${name}</h3><p>${prose(schema.description)}</p>${body}</section>`;
}

export function docsPage({ info, paths, components }: Description): string {
  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, each]) => [`${method.toUpperCase()} ${path}`, each] as const),
  );
  const schemas = Object.entries(components.schemas);
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${info.title} API</title><link rel="icon" href="data:,"><style>${STYLE}</style></head><body>
<nav aria-label="Contents"><h2>Routes</h2>${operations.map(([title, each]) => link(each.operationId, title)).join("")}
<h2>Schemas</h2>${schemas.map(([name]) => link(`schema-${name}`, name)).join("")}</nav>
<main><h1>${info.title} ${info.version}</h1><p>${prose(info.description)}</p>
<p><a href="openapi.json">OpenAPI 3.1</a> · <a href="document.schema.json">JSON Schema of a document</a></p>
<h2>Routes</h2>${operations.map(([title, each]) => operationSection(title, each)).join("\n")}
<h2>Schemas</h2>${schemas.map(schemaSection).join("\n")}</main></body></html>
`;
}
