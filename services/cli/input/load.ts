/** From a file, or from JSON that names files, to a document that holds all it needs. */
import { dirname, resolve } from "node:path";
import { decodeText } from "../../../model/text.js";
import { label } from "../../../model/documents/index.js";
import { typeByName, typeBySignature, typeByText } from "../../../model/media.js";
import type { Problem } from "../../../model/problem.js";
import { pointerTo } from "../../../model/problem.js";
import { invalid, isRecord } from "../../../model/schema/conform.js";
import { parseJsonText } from "../../api/json.js";
import type { Fields } from "../../api/query.js";
import { faultLine } from "../../json-places.js";
import { Failure } from "../failure.js";
import type { Whereabouts } from "./companions.js";
import { isAllowed, withCompanions } from "./companions.js";
import { asContents, isInside, kindOf, readLocal, shown } from "./files.js";
import type { Origin, Sources } from "./sources.js";

/** What the command's flags add to a document. */
export interface Additions {
  /** Overrules what the file looks like. */
  type?: string | undefined;
  /** Gives the fields that the flags set on a document of this type. */
  fields?: (type: unknown) => Fields;
  /** Files and folders to send whatever the source says. */
  files?: string[] | undefined;
}

/** Longer than the pointer of any document that a service takes; a file that names itself stops here. */
const MOST_STEPS = 200;

/** The fields that hold documents, or lists or maps of them. The document itself has no field. */
const HOLDERS = new Set(["", "base", "tex", "replace_text"]);

/** With no `--root`, it is the working folder for a document inside that, else the document's own. */
export function whereabouts(folder: string, sources: Sources, root: string | undefined): Whereabouts {
  const usual = isInside(process.cwd(), folder) ? process.cwd() : folder;
  return { folder, root: resolve(root ?? usual), sources, pointer: "" };
}

/** Tells a path that is mistyped from a label. */
export function looksLikeFile(text: string): boolean {
  return typeByName(text) !== undefined && !/[$\\\n]/.test(text);
}

function isFileName(value: unknown): value is { file: string } {
  return isRecord(value) && typeof value.file === "string" && Object.keys(value).length === 1;
}

/** JSON whose faults are told by file and line. */
export function parseJsonFile({ name, json = "", line = 1 }: Origin): unknown {
  try {
    return parseJsonText(json, "This");
  } catch (error) {
    const { code, message, diagnostics } = error as Problem;
    const { line: within = faultLine(json), hint = "" } = diagnostics[0]!;
    const place = { file: name, line: line + within - 1, ...(hint.includes("backslash") && { hint }) };
    throw new Failure(code, [{ severity: "error", message: message.replace(/\s+/g, " "), ...place }]);
  }
}

function namedPath(name: string, where: Whereabouts): string {
  const { folder, sources, pointer } = where;
  const path = resolve(folder, name);
  sources.paths.add(path);
  if (kindOf(path) !== "file") throw invalid(pointer, `names ${shown(path)}, which is not a file.`);
  if (!isAllowed(path, where)) throw invalid(pointer, `names ${shown(path)}, which may not be read.`);
  if (pointer.split("/").length > MOST_STEPS || (pointer === "" && sources.read.has(path)))
    throw invalid(pointer, "names a file that names itself.");
  return path;
}

/** Replaces each `{"file": PATH}` in a part of a JSON document. `key` is the field that holds the part. */
export function resolveNames(value: unknown, key: string, where: Whereabouts): unknown {
  const at = (child: string | number): Whereabouts => ({
    ...where,
    pointer: pointerTo(where.pointer, child),
  });
  const named = key === "base" && typeof value === "string" && looksLikeFile(value) ? { file: value } : value;
  if (isFileName(named) && HOLDERS.has(key)) return loadFile(namedPath(named.file, where), where);
  if (Array.isArray(value))
    return value.map((item, index) => (typeof item === "object" ? resolveNames(item, key, at(index)) : item));
  if (!isRecord(value) || key === "spec") return value;
  const entries = Object.entries(value).map(([name, item]) => {
    if (key !== "files" || !isFileName(item))
      return [name, resolveNames(item, key === "replace_text" && !("type" in value) ? key : name, at(name))];
    const path = namedPath(item.file, at(name));
    where.sources.origins.set(at(name).pointer, { name: shown(path) });
    return [name, asContents(readLocal(path, where.sources))];
  });
  const resolved = Object.fromEntries(entries) as Fields;
  return key !== "" && "type" in resolved ? withCompanions(resolved, where) : resolved;
}

/** Applies the flags to a document, and gives it the files that it uses. */
export function complete(value: unknown, where: Whereabouts, { fields, files }: Additions = {}): unknown {
  const document = typeof value === "string" ? label(value) : value;
  if (!isRecord(document) || !("type" in document) || "links" in document) return document;
  return withCompanions({ ...document, ...fields?.(document.type) }, where, files);
}

/** A Vega or Vega-Lite file is taken as it is. */
export function loadJson(
  origin: Origin,
  where: Whereabouts,
  value: unknown = parseJsonFile(origin),
): unknown {
  const { sources, pointer } = where;
  const isChart = isRecord(value) && /\/schema\/vega/.test(String(value.$schema));
  sources.origins.set(pointer, isChart ? { name: origin.name } : origin);
  if (!isChart) return resolveNames(value, "", where);
  sources.origins.set(`${pointer}/spec`, origin);
  return { type: "VegaLite", spec: value };
}

export function loadBytes(
  bytes: Buffer,
  name: string,
  where: Whereabouts,
  additions: Additions = {},
): unknown {
  if (bytes.length === 0)
    throw new Failure("file", [{ severity: "error", message: "It is empty.", file: name }]);
  const type = additions.type ?? typeBySignature(bytes) ?? typeByName(name) ?? typeByText(bytes);
  if (type === "json") return complete(loadJson({ name, json: decodeText(bytes) }, where), where, additions);
  where.sources.origins.set(where.pointer, { name });
  return complete({ type, ...asContents(bytes) }, where, additions);
}

export function loadFile(path: string, where: Whereabouts, additions?: Additions): unknown {
  return loadBytes(
    readLocal(path, where.sources),
    shown(path),
    { ...where, folder: dirname(path) },
    additions,
  );
}
