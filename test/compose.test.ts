/** The commands, environments and health checks of docker-compose.yml, as plain processes on loopback. */
import { execFile } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { promisify } from "node:util";
import { describe, expect, it, onTestFinished } from "vitest";
import { parse } from "yaml";
import { readConfig } from "../services/config/index.js";
import { eventually } from "./services/queue/contract.js";
import { startProcess } from "./support/processes.js";
import { freePort, startRedis } from "./support/redis.js";
import { clientOf } from "./support/service.js";
import { missing } from "./support/tools.js";

const { services } = parse(readFileSync("docker-compose.yml", "utf8"), { merge: true });
const dockerfile = readFileSync("Dockerfile", "utf8");
const instruction = (name) => new RegExp(`^${name} (.*)`, "m").exec(dockerfile)![1];
const run = promisify(execFile);

/** What the container sees, where the host sets nothing. */
function environmentOf({ environment }): Record<string, string> {
  const image = instruction("ENV")
    .split(" ")
    .map((pair) => pair.split("="));
  const own = Object.entries<string>(environment).map(([name, value]) => [
    name,
    value.replace(/\$\{\w+:-(.*)\}/, "$1"),
  ]);
  return Object.fromEntries([...image, ...own]);
}

describe("the Docker files", () => {
  it("run the built command line as a user, from files that exist", () => {
    expect(JSON.parse(instruction("ENTRYPOINT"))).toEqual(["node", "dist/services/cli/main.js"]);
    expect(instruction("USER")).toBe("node");
    const copied = [...dockerfile.matchAll(/^COPY (?:--from=build )?(.*) \S+$/gm)].flatMap(([, all]) =>
      all.split(" "),
    );
    expect(copied.filter((path) => !existsSync(path.replace("/app/", "")))).toEqual([]);
  });

  it("give the settings that listening in a container takes, and time to drain", () => {
    const [api, worker] = [services.api, services.worker].map((each) => readConfig(environmentOf(each)));
    expect(api).toMatchObject({ host: "0.0.0.0", access: { allowNoKeys: true } });
    expect(services.api.ports).toEqual([`127.0.0.1:3000:${api.port}`]);
    expect(worker.worker.sandbox).toBe("bubblewrap");
    expect(parseInt(services.worker.stop_grace_period)).toBeGreaterThan(worker.graceSeconds);
  });

  it.skipIf(missing("redis-server", "pdflatex", "bwrap"))(
    "make a healthy cluster, which stops cleanly",
    async () => {
      const redis = await startRedis(services.redis.command.slice(1));
      onTestFinished(() => redis.stop());
      await run("sh", ["-c", services.redis.healthcheck.test[1].replace("ping", `-p ${redis.port} ping`)]);

      // Only what a container has to itself is replaced: its addresses, its ports and its folder.
      async function start(service) {
        const { FIGTEX_DATA_DIR: _, ...env } = environmentOf(service);
        env.FIGTEX_HOST = "127.0.0.1";
        env.FIGTEX_REDIS_URL = env.FIGTEX_REDIS_URL.replace("redis:6379", `127.0.0.1:${redis.port}`);
        for (const name of Object.keys(env)) if (name.endsWith("_PORT")) env[name] = String(await freePort());
        const running = await startProcess(service.command, env);
        onTestFinished(() => running.stop());
        const [, program, ...args] = service.healthcheck.test;
        await eventually(() => run(program, args, { env: { ...process.env, ...env } })).toBeDefined();
        return running;
      }
      const [api, worker] = await Promise.all([services.api, services.worker].map(start));

      const client = clientOf(() => api.url);
      expect(await client.compile("$x^2$")).toMatchObject({ engine: "pdflatex" });
      const engines = await (await client.request("/v1/engines")).json();
      expect(engines).toMatchObject({ queue: "bullmq", sandbox: "bubblewrap" });
      expect(await Promise.all([api, worker].map((each) => each.kill("SIGTERM")))).toEqual([0, 0]);
      expect(api.output + worker.output).not.toContain("Redis");
    },
  );
});
