/** Finds the files that a TeX or Typst source or a chart uses, and makes them its `files`. */
import { realpathSync } from "node:fs";
import { dirname, posix, relative, resolve } from "node:path";
import { decodeFile } from "../../../model/documents/contents.js";
import { pointerTo, warning } from "../../../model/problem.js";
import { isRecord } from "../../../model/schema/conform.js";
import type { Fields } from "../../api/query.js";
import { asContents, isInside, kindOf, readLocal, shown, visibleFiles } from "./files.js";
import { graphicsFolders, texMentions, typstMentions } from "./mentions.js";
import type { Sources } from "./sources.js";

/** Where a document's files are looked for. */
export interface Whereabouts {
  folder: string;
  /** A document names its files itself, so none is taken from outside this folder. */
  root: string;
  sources: Sources;
  /** The document's place in the one that holds it. */
  pointer: string;
  /** The files that led to it, each naming the next. */
  chain: string[];
}

type Language = "tex" | "typst";

const SOURCE_FILE = {
  tex: /\.(tex|ltx|sty|cls|def|cfg|clo|tikz|pgf|\w+_tex|pdf_t)$|(^|\/)[^./]+$/i,
  typst: /\.typ$/i,
};

/** The name of a file in `files`, which can be neither above the document nor absolute. */
function storedName(name: string): string {
  return name.replace(/(?<=^|\/)\.\.(?=\/|$)/g, "_up").replace(/^\//, "_root/");
}

/** Whether a file that exists may be taken. One that may not is warned of. */
export function isAllowed(path: string, { root, sources }: Whereabouts): boolean {
  if (isInside(realpathSync(root), realpathSync(path))) return true;
  const message = `${shown(path)} is left out, since it lies outside ${root}.`;
  if (!sources.warnings.some((each) => each.message === message))
    sources.warnings.push(warning(message, { hint: "Pass --root with a folder that holds it." }));
  return false;
}

function renameInTex(text: string, written: string): string {
  if (storedName(written) === written) return text;
  const literal = written.replace(/[^\w/]/g, "\\$&");
  const use = new RegExp(String.raw`(?<=[{,"\s])${literal}(?=[},"\s\\]|$)`, "g");
  return text.replace(use, () => storedName(posix.normalize(written)));
}

class Companions {
  readonly files = new Map<string, unknown>();
  private readonly graphics = new Set<string>();
  /** The document's folder, then those above it: a figure often names files as its paper does. */
  private readonly folders: string[];

  constructor(
    private readonly language: Language,
    private readonly where: Whereabouts,
  ) {
    this.folders = [where.folder];
    for (let last = where.folder; last !== where.root && isInside(where.root, last);)
      this.folders.push((last = dirname(last)));
  }

  /**
   * Takes the files that `text` uses, and theirs in turn. `from` is the folder of the text, as the document
   * names it. Gives the text, with new names for those that are stored under another.
   */
  follow(text: string, from = "."): string {
    if (this.language === "typst")
      return typstMentions(text).reduce(
        (result, { written }) => this.followTypst(result, written, from),
        text,
      );
    const folders = graphicsFolders(text);
    for (const folder of folders) this.graphics.add(folder);
    const prefixes = [...new Set([".", from, ...this.graphics])];
    const found = texMentions(text).filter(({ names }) =>
      prefixes.some((prefix) =>
        names.some((name) =>
          this.take(posix.isAbsolute(name) ? name : posix.join(prefix, name), this.folders),
        ),
      ),
    );
    return [...new Set([...folders, ...found.map(({ written }) => written)])].reduce(renameInTex, text);
  }

  /** Takes the files that a chart's `url`s name. Gives the spec, with new names as `follow` gives them. */
  followChart(spec: unknown): unknown {
    return JSON.parse(JSON.stringify(spec), (key, url: unknown) => {
      if (key !== "url" || typeof url !== "string") return url;
      const name = posix.normalize(url);
      // Charts are read with a leading "./" left out, so that needs no new name.
      const isRenamed =
        this.take(name, [this.where.folder]) && storedName(name) !== url.replace(/^(\.\/)+/, "");
      return isRenamed ? storedName(name) : url;
    });
  }

  /** Adds a file whatever the source says. */
  add(name: string, path: string): void {
    const { sources, pointer } = this.where;
    const stored = storedName(name);
    if (this.files.has(stored)) return;
    const bytes = readLocal(path, sources);
    this.files.set(stored, asContents(bytes));
    sources.origins.set(pointerTo(`${pointer}/files`, stored), { name: shown(path) });
    if (!SOURCE_FILE[this.language].test(name)) return;
    const text = decodeFile(bytes);
    const renamed = this.follow(text, posix.dirname(name));
    if (renamed !== text) this.files.set(stored, asContents(Buffer.from(renamed)));
  }

  /** Adds the file of this name from the first of the folders that has one. */
  private take(name: string, folders: string[]): boolean {
    if (this.files.has(storedName(name)) || this.files.has(`./${name}`)) return true;
    if (/(^|\/)\.|[\\:\x00-\x1f]/.test(storedName(name))) return false;
    for (const folder of folders) {
      const path = resolve(folder, name);
      this.where.sources.paths.add(path);
      if (kindOf(path) !== "file" || !isAllowed(path, this.where)) continue;
      this.add(name, path);
      return true;
    }
    return false;
  }

  /** Typst reads a name from the file that has it, or from the project's root if it starts with a slash. */
  private followTypst(text: string, written: string, from: string): string {
    const { folder } = this.where;
    const rooted = written.startsWith("/");
    const plain = posix.join(rooted ? "." : from, written);
    const holder = rooted && this.folders.find((each) => kindOf(resolve(each, plain)) === "file");
    const name = posix.join(posix.relative(folder, holder || folder), plain);
    if (!this.take(name, [folder])) return text;
    if (storedName(name) === posix.join(rooted ? "." : storedName(from), written)) return text;
    return text.replaceAll(`"${written}"`, () => `"/${storedName(name)}"`);
  }
}

/** The document with the files that it uses, and with those that `extra` names or holds. */
export function withCompanions(document: Fields, where: Whereabouts, extra: string[] = []): Fields {
  const language = /^(tex|typst)(document)?$/.exec(String(document.type).toLowerCase())?.[1] as
    Language | undefined;
  // What is not a map of files is left for the service to refuse.
  if (!isRecord(document.files ?? {})) return document;
  const companions = new Companions(language ?? "typst", where);
  for (const [name, file] of Object.entries(document.files ?? {})) companions.files.set(name, file);
  const result = { ...document };
  for (const field of language ? ["requires", "preamble", "contents"] : []) {
    const value = document[field];
    if (typeof value !== "string") continue;
    const coded = field === "contents" && document.encoding === "base64";
    const text = coded ? decodeFile(Buffer.from(value, "base64")) : value;
    const renamed = companions.follow(text);
    if (renamed !== text) result[field] = coded ? Buffer.from(renamed).toString("base64") : renamed;
  }
  if (isRecord(document.spec)) result.spec = companions.followChart(document.spec);
  for (const given of extra.map((each) => resolve(each))) {
    const base = isInside(where.folder, given) ? where.folder : dirname(given);
    for (const path of kindOf(given) === "folder" ? visibleFiles(given) : [given])
      companions.add(relative(base, path), path);
  }
  return companions.files.size > 0 ? { ...result, files: Object.fromEntries(companions.files) } : result;
}
