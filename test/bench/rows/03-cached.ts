/** A cached picture by hash, beside a Fastify that does nothing but send the same bytes. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import type { Bench, Row } from "../harness.js";
import { figure, median } from "../harness.js";
import { requestRate } from "../load.js";

const BARE = `
import Fastify from "fastify";
const [type, base64] = process.argv.slice(1);
const bytes = Buffer.from(base64, "base64");
const app = Fastify().get("/v1/documents/:name", (_, reply) => reply.type(type).send(bytes));
console.log(await app.listen({ host: "127.0.0.1", port: 0 }));
`;

/** The rate swings with where the system puts the two processes, so there are many short rounds, compared in pairs. */
const [ROUNDS, SECONDS] = [31, 0.4];

export default async function (bench: Bench): Promise<Row[]> {
  const server = await bench.serve();
  const { links } = JSON.parse((await server.post("/v1/documents", bench.labels(3)[2])).body.toString());
  const rows: Row[] = [];
  for (const format of ["svg", "png"]) {
    const { body, headers } = await server.get(links[format]);
    const bare = spawn(process.execPath, [
      "--input-type=module",
      "-e",
      BARE,
      headers["content-type"],
      body.toString("base64"),
    ]);
    try {
      const url = String((await once(bare.stdout, "data"))[0]).trim();
      const [ours, theirs]: number[][] = [[], []];
      for (let round = 0; round < ROUNDS; round++) {
        ours.push(await requestRate(server.url, links[format], body, SECONDS));
        theirs.push(await requestRate(url, links[format], body, SECONDS));
      }
      const share = median(ours.map((rate, round) => rate / theirs[round]));
      rows.push({
        work: `a cached ${format.toUpperCase()} by hash`,
        ours: `${figure(median(ours))} a second`,
        peer: "bare Fastify",
        theirs: `${figure(median(theirs))} a second`,
        result: `${figure(100 * share)}% of its rate`,
        target: "70%",
        met: share >= 0.7,
      });
    } finally {
      bare.kill();
    }
  }
  return rows;
}
