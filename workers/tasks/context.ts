import type { Drawing } from "../../model/drawing.js";
import type { Diagnostic, Problem } from "../../model/problem.js";
import type { DocumentInput, Nested } from "../../model/schema/fields.js";
import type { WorkerSettings } from "../../model/settings.js";

/** A nested document, compiled. */
export interface Typeset {
  /** The page that it stands for. */
  drawing: Drawing;
  pages: Drawing[];
  /** The index of `drawing` among `pages`. */
  page: number;
  /** Their pointers are relative to the nested document: `relocate` them. */
  warnings: Diagnostic[];
}

/** What a task has beside its input. Tasks run in confined child processes. */
export interface TaskContext {
  settings: WorkerSettings;
  /**
   * Has the worker compile documents, all together and each cached by its own hash. One that fails
   * gives its Problem, which `within` places in the document that holds it.
   */
  typeset(documents: (Nested | DocumentInput)[]): Promise<(Typeset | Problem)[]>;
}
