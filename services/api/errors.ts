/** The one place where an error becomes HTTP. */
import type { FastifyError, FastifyReply, FastifyRequest } from "fastify";
import type { Limits } from "../../model/limits.js";
import { Problem } from "../../model/problem.js";

function problemOf(error: unknown, limits: Limits): Problem {
  if (error instanceof Problem) return error;
  const { statusCode = 500, message } = error as FastifyError;
  if (statusCode === 413) {
    return new Problem("too_large", `The request is larger than the limit of ${limits.requestBytes} bytes.`, {
      hint: "Post large files one at a time and refer to them as {hash}, or raise FIGTEX_MAX_REQUEST_BYTES.",
    });
  }
  return statusCode < 500 ? new Problem("invalid_request", message) : Problem.from(error);
}

export function sendProblem(reply: FastifyReply, problem: Problem): FastifyReply {
  if ((problem.status === 429 || problem.code === "unavailable") && !reply.hasHeader("retry-after"))
    reply.header("retry-after", 1);
  if (problem.status === 401) reply.header("www-authenticate", 'Bearer realm="figtex"');
  return reply
    .code(problem.status)
    .header("cache-control", "no-store")
    .type("application/problem+json")
    .send(JSON.stringify(problem));
}

export function errorHandler(
  limits: Limits,
): (error: unknown, request: FastifyRequest, reply: FastifyReply) => FastifyReply {
  return (error, request, reply) => {
    const problem = problemOf(error, limits);
    if (problem.code === "internal") request.log.error({ err: problem.cause }, "unexpected error");
    return sendProblem(reply, problem);
  };
}
