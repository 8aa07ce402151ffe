/** A load generator that costs less than the server it measures. */
import assert from "node:assert/strict";
import { connect } from "node:net";

const CONNECTIONS = 16;

/** Requests a second for `path` over `seconds`. Every answer must be a 200 with exactly `expected`. */
export async function requestRate(url: string, path: string, expected: Buffer, seconds: number) {
  const { hostname, port, host } = new URL(url);
  const request = Buffer.from(`GET ${path} HTTP/1.1\r\nHost: ${host}\r\n\r\n`);
  const start = performance.now();
  let answers = 0;
  const client = () =>
    new Promise<void>((resolve, reject) => {
      let received: Buffer = Buffer.alloc(0);
      const socket = connect(Number(port), hostname, () => socket.write(request)).setNoDelay();
      socket.on("error", reject).on("data", (chunk: Buffer) => {
        received = received.length > 0 ? Buffer.concat([received, chunk]) : chunk;
        const body = received.indexOf("\r\n\r\n") + 4;
        if (body < 4) return;
        assert.equal(received.toString("latin1", 9, 12), "200");
        if (received.length < body + expected.length) return;
        assert.ok(received.subarray(body).equals(expected));
        received = Buffer.alloc(0);
        answers++;
        if (performance.now() < start + seconds * 1000) socket.write(request);
        else socket.end(resolve);
      });
    });
  await Promise.all(Array.from({ length: CONNECTIONS }, client));
  return (1000 * answers) / (performance.now() - start);
}
