/** What a worker and its child processes say to each other. */
import type { ProblemJson } from "../../model/problem.js";
import type { WorkerSettings } from "../../model/settings.js";
import type { TaskContext, Typeset } from "./context.js";
import type { TaskName } from "./table.js";

export type TypesetRequest = Parameters<TaskContext["typeset"]>[0];

export type ToChild =
  | { kind: "settings"; settings: WorkerSettings }
  | { kind: "task"; name: TaskName; input: unknown }
  | { kind: "typeset"; id: number; results: (Typeset | ProblemJson)[] };

export type FromChild =
  | { kind: "typeset"; id: number; documents: TypesetRequest }
  | { kind: "result"; value: unknown; memory: number }
  | { kind: "problem"; problem: ProblemJson; log: string; memory: number }
  /** A library threw: the process may be in any state, and is not used again. */
  | { kind: "thrown"; stack: string };
