/** Where each part of a document came from, so that its diagnostics can name a file and a line. */
import type { Diagnostic } from "../../../model/problem.js";
import { lineAt } from "../../../model/problem.js";
import { nodeAt } from "../../json-places.js";

export interface Origin {
  /** A path as the user would type it, or a stand-in such as `<stdin>`. */
  name: string;
  /** The text, where the part is JSON. */
  json?: string;
  /** The line of the file on which that text starts. */
  line?: number;
}

/** A diagnostic with the file that it is about; `line` is then that file's. */
export interface Located extends Diagnostic {
  file?: string;
}

export class Sources {
  /** By the JSON pointer of the part in the document. */
  readonly origins = new Map<string, Origin>();
  /** Every path that was read or looked for: the document may change when one does. */
  readonly paths = new Set<string>();
  /** The paths that were read. */
  readonly read = new Set<string>();
  /** What was noticed on the way, and may explain a failure. */
  readonly warnings: Located[] = [];

  locate(diagnostic: Diagnostic): Located {
    const { pointer = "", line, ...rest } = diagnostic;
    let at = pointer;
    while (at !== "" && !this.origins.has(at)) at = at.slice(0, Math.max(0, at.lastIndexOf("/")));
    const origin = this.origins.get(at);
    if (!origin) return diagnostic;
    const inside = pointer.slice(at.length);
    const located = { ...rest, ...(pointer && { pointer }), file: origin.name };
    if (origin.json === undefined)
      return line && /^(\/contents)?$/.test(inside) ? { ...located, line } : located;
    // A string in JSON has one line, whatever its text has.
    const message = line && line > 1 ? `${rest.message} (line ${line} of this text)` : rest.message;
    const within = lineAt(origin.json, nodeAt(origin.json, inside)?.offset ?? 0);
    return { ...located, message, line: (origin.line ?? 1) - 1 + within };
  }
}
