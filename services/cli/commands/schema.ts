import type { Command } from "commander";
import { Option } from "commander";
import { command } from "./command.js";

async function schema({ openapi }: { openapi?: boolean }): Promise<void> {
  const value = openapi
    ? (await import("../../api/openapi/index.js")).describeApi()
    : (await import("../../api/openapi/json-schema.js")).documentJsonSchema();
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

export const schemaCommand: Command = command("schema", {
  summary: "Print the JSON Schema of a document, for editors.",
  options: [new Option("--openapi", "Print the API's OpenAPI description instead.")],
  examples: `
  figtex schema > figtex.schema.json`,
}).action(schema);
