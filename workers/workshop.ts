import type { StoredFile } from "../model/documents/contents.js";
import type { Priority } from "../model/job.js";
import type { WorkerSettings } from "../model/settings.js";
import type { FileSet } from "./process/folders.js";
import type { Gate } from "./process/gate.js";
import type { Launcher } from "./process/launcher.js";
import type { TaskContext } from "./tasks/context.js";
import type { TaskPool } from "./tasks/pool.js";

/** What a worker's engines share. */
export interface Workshop {
  settings: WorkerSettings;
  launcher: Launcher;
  tasks: TaskPool;
  /** Bounds the outside programs, such as TeX and Ghostscript, that compute at once. */
  programs: Gate;
}

/** What an engine is given with one document. */
export interface Commission {
  priority: Priority;
  /** How deep the document is nested in others that are being compiled. */
  depth: number;
  /** It is the test document of an engine, and so has the usual preamble. */
  probe?: boolean;
  typeset: TaskContext["typeset"];
  /** The bytes of a document's `files`. */
  files(files: Record<string, StoredFile>): Promise<FileSet>;
}
