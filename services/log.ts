/** The log: a JSON object a line, with none of a document's text. */
import type { DestinationStream, Logger } from "pino";
import { destination, pino } from "pino";
import type { CompileEvent } from "../model/job.js";

/** Lines past this much, waiting for a reader that has stalled, are dropped so that requests go on. */
const BACKLOG_BYTES = 16 * 2 ** 20;

const FRAME = /^ +at [\w.<>$ [\]]*\(?(file:\/\/|node:|\/)\S+:\d+:\d+\)?$/;

/** Where an error came from, without its message, which may quote a document. */
function originOf(error: unknown): object {
  const { name, code, stack = "" } = Object(error) as Partial<NodeJS.ErrnoException>;
  return {
    type: name,
    code,
    stack: [...new Set(stack.split("\n").filter((line) => line.length < 500 && FRAME.test(line)))],
  };
}

/** Messages put the values that they were given in quotes. */
function describeError(error: unknown): object {
  const [line = ""] = String(error instanceof Error ? error.message : error).split("\n", 1);
  return { ...originOf(error), message: line.replace(/["'`].*/, "…").slice(0, 300) };
}

export function createLogger(
  level: string,
  stream: DestinationStream = destination({ sync: false, maxLength: BACKLOG_BYTES }),
): Logger {
  return pino({ level, serializers: { err: describeError } }, stream);
}

export function logCompile(logger: Logger, { problem, ...event }: CompileEvent): void {
  if (problem?.cause === undefined) return logger.debug({ code: problem?.code, ...event }, "compiled");
  logger.warn({ ...event, code: problem.code, cause: originOf(problem.cause) }, "compile failed");
  // An engine's last words may quote the document, so they take a level that the operator asks for.
  logger.trace({ hash: event.hash, output: String(problem.cause) }, "engine output");
}
