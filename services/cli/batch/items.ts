/** The documents of a batch: the files in a folder, or the lines of NDJSON. */
import { existsSync } from "node:fs";
import { dirname, extname, join, relative, resolve } from "node:path";
import { decodeText } from "../../../model/text.js";
import { typeByName } from "../../../model/media.js";
import { excerpt } from "../../../model/problem.js";
import { invalid, isRecord } from "../../../model/schema/conform.js";
import { misuse } from "../failure.js";
import type { Flags } from "../flags.js";
import { additionsOf } from "../flags.js";
import { kindOf, readLocal, shown, visibleFiles } from "../input/files.js";
import { loadFile, loadJson, parseJsonFile, whereabouts } from "../input/load.js";
import type { Located } from "../input/sources.js";
import { Sources } from "../input/sources.js";
import { readStdin, STDIN } from "../input/stdin.js";
import { JOURNAL } from "./journal.js";

export interface Item {
  /** The output's path in its folder, without an ending. */
  name: string;
  /** Read when its turn comes, so that a large batch is never in memory whole. */
  load(sources: Sources): unknown;
}

export interface Listing {
  items: Item[];
  /** The files that were passed over as parts of other documents. */
  parts: string[];
  /** About the list itself. */
  warnings: Located[];
}

/** The files that a document reads, beside its own. */
function usedBy({ path, load }: Item & { path: string }): string[] {
  const sources = new Sources();
  try {
    load(sources);
  } catch {
    // It is told in its turn.
  }
  return [...sources.read].filter((each) => each !== path);
}

/** A file that another document reads is a part of that one, and is not rendered by itself. */
function inFolder(folder: string, output: string, flags: Flags & { all?: boolean }): Listing {
  const additions = additionsOf(flags, { mixed: true });
  // Pictures from this batch or an earlier one are no input.
  const isOutput = (dir: string): boolean =>
    dir !== folder && (dir === output || existsSync(join(dir, JOURNAL)) || isOutput(dirname(dir)));
  const files = visibleFiles(folder)
    .filter((path) => typeByName(path) && !isOutput(dirname(path)))
    .map((path) => ({
      path,
      name: relative(folder, path),
      load: (sources: Sources) => loadFile(path, whereabouts(folder, sources, flags.root), additions),
    }));
  const readers = flags.all ? [] : files.filter(({ path }) => /^(tex|typst|json)$/.test(typeByName(path)!));
  const used = new Set(readers.flatMap(usedBy));
  const own = files.filter(({ path }) => !used.has(path));
  const stem = (name: string): string => name.slice(0, -extname(name).length);
  const counts = new Map<string, number>();
  for (const { name } of own)
    counts.set(stem(name).toLowerCase(), (counts.get(stem(name).toLowerCase()) ?? 0) + 1);
  return {
    // Files that differ only in their endings keep them, so that their pictures differ too.
    items: own.map(({ name, load }) => ({
      name: counts.get(stem(name).toLowerCase()) === 1 ? stem(name) : name,
      load,
    })),
    parts: files.filter(({ path }) => used.has(path)).map(({ path }) => shown(path)),
    warnings: [],
  };
}

function givenName(json: string): unknown {
  try {
    const value: unknown = json.includes('"name"') && JSON.parse(json);
    return isRecord(value) ? value.name : undefined;
  } catch {
    return undefined;
  }
}

function nameFault(name: unknown, taken: Set<string>): string | undefined {
  if (typeof name !== "string" || /(^|\/)(\.|\/|$)|[\x00-\x1f\\]/.test(name))
    return 'must be a relative file name, with no ".." and nothing hidden.';
  return taken.has(name.toLowerCase()) ? `is "${excerpt(name)}", as on an earlier line.` : undefined;
}

/** A line is a document, which may have a `name`; or `{"name", "document"}`. With no name it goes by its number. */
function inLines(text: string, file: string, folder: string, flags: Flags): Item[] {
  const additions = additionsOf(flags, { mixed: true });
  const taken = new Set<string>();
  return text.split("\n").flatMap((json, index): Item[] => {
    if (json.trim() === "") return [];
    const origin = { name: file, json, line: index + 1 };
    const number = String(origin.line).padStart(6, "0");
    const name = givenName(json) ?? number;
    const fault = nameFault(name, taken);
    taken.add(String(name).toLowerCase());
    const load = (sources: Sources): unknown => {
      sources.origins.set("", origin);
      if (fault) throw invalid("/name", fault);
      let document = parseJsonFile(origin);
      if (isRecord(document)) {
        const { name: _, ...rest } = document;
        document = Object.keys(rest).join() === "document" ? rest.document : rest;
      }
      return loadJson(document, origin, whereabouts(folder, sources, flags.root), additions);
    };
    return [{ name: fault ? number : String(name), load }];
  });
}

export async function listItems(input: string, output: string, flags: Flags): Promise<Listing> {
  const path = resolve(input);
  if (input !== "-" && kindOf(path) === "folder") {
    if (path === output)
      throw misuse("The output folder is the input folder.", "Name another, which may be inside it.");
    return inFolder(path, output, flags);
  }
  if (input !== "-" && (typeByName(path) ?? "json") !== "json")
    throw misuse(`${input} is one document, not a folder or NDJSON.`, "figtex render takes it.");
  const sources = new Sources();
  const [bytes, file, folder] =
    input === "-"
      ? [await readStdin(true), STDIN, process.cwd()]
      : [readLocal(path, sources), shown(path), dirname(path)];
  const text = decodeText(bytes);
  if (/^\s*(\[|\{\s*\n|\{\s*"documents")/.test(text))
    throw misuse(
      `${file} is not NDJSON.`,
      "Write each document on one line, with no brackets or commas between them.",
    );
  return { items: inLines(text, file, folder, flags), parts: [], warnings: sources.warnings };
}
