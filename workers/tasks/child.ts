/** The program of a confined child process: runs one task at a time for its worker. */
import { Problem } from "../../model/problem.js";
import type { WorkerSettings } from "../../model/settings.js";
import type { TaskContext, Typeset } from "./context.js";
import type { FromChild, ToChild } from "./messages.js";
import type { TaskName } from "./table.js";
import { TASKS } from "./table.js";

let settings: WorkerSettings;
let requests = 0;
const awaited = new Map<number, (results: (Typeset | Problem)[]) => void>();

function send(message: FromChild): void {
  process.send!(message);
}

/** A sandbox inside a container may have no /proc, where Node reads its size from. */
function memory(): number {
  try {
    return process.memoryUsage.rss();
  } catch {
    return 1024 * process.resourceUsage().maxRSS;
  }
}

const typeset: TaskContext["typeset"] = (documents) =>
  new Promise((resolve) => {
    if (documents.length === 0) return resolve([]);
    awaited.set(++requests, resolve);
    send({ kind: "typeset", id: requests, documents });
  });

async function run(name: TaskName, input: unknown): Promise<void> {
  try {
    const task = (await TASKS[name]()) as (input: unknown, context: TaskContext) => unknown;
    const value = await task(input, { settings, typeset });
    send({ kind: "result", value, memory: memory() });
  } catch (error) {
    if (error instanceof Problem) {
      send({ kind: "problem", problem: error.toJSON(), log: error.log, memory: memory() });
    } else send({ kind: "thrown", stack: error instanceof Error ? String(error.stack) : String(error) });
  }
}

process.on("message", (message: ToChild) => {
  if (message.kind === "settings") settings = message.settings;
  else if (message.kind === "task") void run(message.name, message.input);
  else {
    awaited.get(message.id)!(
      message.results.map((result) => ("code" in result ? Problem.fromJSON(result) : result)),
    );
    awaited.delete(message.id);
  }
});
process.on("disconnect", () => process.exit());
