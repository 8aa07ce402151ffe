/** All that a chart may read: its document's `files`, and `data:` URLs. */
import { dsvFormat } from "d3-dsv";
import type { Loader } from "vega";
import { decodeFile } from "../../model/documents/contents.js";
import { excerpt } from "../../model/problem.js";
import { didYouMean } from "../../model/schema/suggest.js";
import type { FileSet } from "../process/folders.js";
import { dataOf } from "../svg/load/images.js";
import { findIn, invalidChart } from "./faults.js";
import { internals } from "./internals.js";

interface TableFormat {
  delimiter?: string;
  header?: string[];
}

/** Vega's own reader compiles a function from the names of the columns. */
function readTable(text: unknown, { delimiter = ",", header }: TableFormat): object[] {
  const rows = dsvFormat(delimiter).parseRows(String(text));
  const names = header ?? rows.shift() ?? [];
  return rows.map((row) => Object.fromEntries(names.map((name, index) => [name, row[index] ?? ""])));
}

for (const [name, fixed] of Object.entries({ csv: { delimiter: "," }, tsv: { delimiter: "\t" }, dsv: {} }))
  internals.formats(name, (text, format) => readTable(text, { ...format, ...fixed }));

export class Sources {
  constructor(
    private readonly files: FileSet,
    private readonly spec: unknown,
  ) {}

  bytes(url: string): Uint8Array {
    const name = url.replace(/^(\.\/)+/, "");
    const own = Object.hasOwn(this.files, name) ? this.files[name] : undefined;
    const file = /^data:/i.test(url) ? dataOf(url) : own;
    if (file !== undefined) return typeof file === "string" ? Buffer.from(file) : file;
    const fault = /^([a-z][a-z\d+.-]*:|\/)/i.test(url)
      ? `The chart refers to the URL "${excerpt(url, 200)}", and nothing is fetched.`
      : `The chart refers to "${excerpt(url, 200)}", which is not among its files, and no URL is fetched.${didYouMean(name, Object.keys(this.files))}`;
    throw invalidChart(fault, {
      pointer: findIn(this.spec, (text) => text === url),
      hint: "Put the data inline as `values`, or send it in `files` and give its name as the `url`.",
    });
  }

  loader(): Loader {
    const load = async (url: string): Promise<string> => decodeFile(this.bytes(String(url)));
    return { load, http: load, file: load, sanitize: async (href) => ({ href }) };
  }
}
