/** The one place where an error becomes HTTP. */
import { STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import type { FastifyError, FastifyReply, FastifyRequest } from "fastify";
import type { Limits } from "../../model/limits.js";
import { Problem } from "../../model/problem.js";

/** The most that a request's URL and headers may take. */
export const HEADER_BYTES = 64 * 1024;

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
  reply.figtexProblem = problem.code;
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

/** Answers what Node's parser refuses, before there is a request. */
export function answerClientError({ code }: NodeJS.ErrnoException, socket: Duplex): void {
  if (code === "ECONNRESET" || !socket.writable) return void socket.destroy();
  const fault = code === "ERR_HTTP_REQUEST_TIMEOUT" ? "took too long to arrive" : "is not valid HTTP";
  const problem =
    code === "HPE_HEADER_OVERFLOW"
      ? new Problem("too_large", `The URL and headers are larger than the limit of ${HEADER_BYTES} bytes.`, {
          hint: "POST a long document instead.",
        })
      : new Problem("invalid_request", `The request ${fault}.`, {
          hint: "Percent-encode the URL, and send it whole.",
        });
  const body = JSON.stringify(problem);
  const head = [
    `HTTP/1.1 ${problem.status} ${STATUS_CODES[problem.status]}`,
    "Content-Type: application/problem+json",
    `Content-Length: ${Buffer.byteLength(body)}`,
    "Connection: close",
  ];
  socket.end(`${head.join("\r\n")}\r\n\r\n${body}`, () => socket.destroy());
}
