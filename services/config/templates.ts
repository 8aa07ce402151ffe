import { readdirSync, readFileSync } from "node:fs";
import { join, parse } from "node:path";
import { decodeFile } from "../../model/documents/contents.js";
import type { Setup, Templates } from "../../model/documents/kind.js";
import { Problem } from "../../model/problem.js";
import type { Config } from "./index.js";

const LANGUAGES: Record<string, keyof Templates> = { ".tex": "tex", ".typ": "typst" };

/** The comment that opens a template describes it. Leaving it out lets it be reworded without changing hashes. */
const DESCRIPTION = { tex: /^(%(?![ %]*!).*\n?)*/, typst: /^(\/\/.*\n?)*/ };

/** The templates in these folders and their subfolders, each named as its file. A later folder's win. */
export function readTemplates(folders: string[]): Templates {
  const templates: Templates = { tex: {}, typst: {} };
  for (const folder of folders) {
    for (const file of readdirSync(folder, { recursive: true, encoding: "utf8" }).sort()) {
      const { name, ext } = parse(file);
      const language = LANGUAGES[ext];
      if (!language || name.startsWith(".")) continue;
      templates[language][name] = decodeFile(readFileSync(join(folder, file)))
        .replace(DESCRIPTION[language], "")
        .trimEnd();
    }
  }
  return templates;
}

/** `builtIn` is the package's templates folder. */
export function setupOf(config: Config, builtIn: string): Setup {
  const { limits, defaultEngine, defaultTemplate, templatesDir } = config;
  const templates = readTemplates([
    join(builtIn, "tex"),
    join(builtIn, "typst"),
    ...(templatesDir ? [templatesDir] : []),
  ]);
  const names = [...new Set(Object.values(templates).flatMap(Object.keys))];
  if (defaultTemplate && !names.includes(defaultTemplate)) {
    throw new Problem("invalid_request", `FIGTEX_DEFAULT_TEMPLATE must be one of ${names.join(", ")}.`);
  }
  return { limits, templates, defaultEngine, defaultTemplate };
}
