/** From a file, or from JSON that names files, to a document that holds all it needs. */
import { dirname, resolve } from "node:path";
import { decodeText } from "../../../model/text.js";
import { label } from "../../../model/documents/index.js";
import { typeByName, typeOfFile } from "../../../model/media.js";
import type { Problem } from "../../../model/problem.js";
import { pointerTo, warning } from "../../../model/problem.js";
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
  /** The names of the given flags that set fields or send files. */
  flags?: string[];
  /** For a document of this type: the fields to set, and the files and folders to send whatever its source says. */
  forType?(type: unknown): { fields: Fields; files: string[] | undefined };
}

/** The fields that hold documents, or lists or maps of them. */
const HOLDERS = new Set(["base", "tex", "replace_text"]);

/** With no `--root`, it is the working folder for a document inside that, else the document's own. */
export function whereabouts(folder: string, sources: Sources, root: string | undefined): Whereabouts {
  const usual = isInside(process.cwd(), folder) ? process.cwd() : folder;
  return { folder, root: resolve(root ?? usual), sources, pointer: "", chain: [] };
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
  return path;
}

function loadNamed(name: string, where: Whereabouts, additions?: Additions): unknown {
  const path = namedPath(name, where);
  if (where.chain.includes(path))
    throw invalid(where.pointer, `names ${shown(path)}, which would hold itself.`);
  return loadFile(path, where, additions);
}

/** Replaces each `{"file": PATH}` in a part of a JSON document. `key` is the field that holds the part. */
export function resolveNames(value: unknown, key: string, where: Whereabouts): unknown {
  const at = (child: string | number): Whereabouts => ({
    ...where,
    pointer: pointerTo(where.pointer, child),
  });
  const named = key === "base" && typeof value === "string" && looksLikeFile(value) ? { file: value } : value;
  if (isFileName(named) && HOLDERS.has(key)) return loadNamed(named.file, where);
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

/** A file's name is no preamble in itself, so `--preamble macros.tex` means the file's text. */
function namedPreamble(flag: unknown, { sources, pointer }: Whereabouts): Fields {
  if (typeof flag !== "string" || !/^[^\n{}#%]+\.(tex|ltx|typ)$/i.test(flag) || kindOf(flag) !== "file")
    return {};
  const path = resolve(flag);
  sources.origins.set(`${pointer}/preamble`, { name: shown(path) });
  return { preamble: decodeText(readLocal(path, sources)) };
}

/** Applies the flags to a document, and gives it the files that it uses. */
export function complete(value: unknown, where: Whereabouts, { flags, forType }: Additions): unknown {
  const document = typeof value === "string" ? label(value) : value;
  if (!isRecord(document)) return document;
  if (!("type" in document) || "links" in document) {
    if (flags && "hash" in document) {
      const message = `A hash names a finished document, so ${flags.join(", ")} had no effect.`;
      const hint = "Give the document itself, which /v1/documents/HASH/source has.";
      where.sources.warnings.push(where.sources.locate(warning(message, { pointer: where.pointer, hint })));
    }
    return document;
  }
  const { fields, files } = forType?.(document.type) ?? {};
  return withCompanions({ ...document, ...fields, ...namedPreamble(fields?.preamble, where) }, where, files);
}

/** The value is a document, `{"file": PATH}`, or a Vega or Vega-Lite spec as it is. */
export function loadJson(value: unknown, origin: Origin, where: Whereabouts, additions: Additions): unknown {
  const { sources, pointer } = where;
  if (isRecord(value) && /\/schema\/vega/.test(String(value.$schema))) {
    sources.origins.set(pointer, { name: origin.name }).set(`${pointer}/spec`, origin);
    return complete({ type: "VegaLite", spec: value }, where, additions);
  }
  sources.origins.set(pointer, origin);
  // The stated type was that of the JSON, not of the file that it names.
  if (isFileName(value)) return loadNamed(value.file, where, { ...additions, type: undefined });
  return complete(resolveNames(value, "", where), where, additions);
}

export function loadBytes(
  bytes: Buffer,
  name: string,
  where: Whereabouts,
  additions: Additions = {},
): unknown {
  if (bytes.length === 0)
    throw new Failure("file", [{ severity: "error", message: "It is empty.", file: name }]);
  const type = additions.type ?? typeOfFile({ bytes, name });
  if (type === "json") {
    const origin = { name, json: decodeText(bytes) };
    return loadJson(parseJsonFile(origin), origin, where, additions);
  }
  where.sources.origins.set(where.pointer, { name });
  return complete({ type, ...asContents(bytes) }, where, additions);
}

export function loadFile(path: string, where: Whereabouts, additions?: Additions): unknown {
  return loadBytes(
    readLocal(path, where.sources),
    shown(path),
    { ...where, folder: dirname(path), chain: [...where.chain, path] },
    additions,
  );
}
