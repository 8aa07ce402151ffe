import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { rehearse } from "../../../services/cli/rehearsal.js";
import { FEW_ENGINES } from "../../support/engines.js";
import { useService } from "../../support/service.js";
import { missing } from "../../support/tools.js";

const service = useService(FEW_ENGINES);

test.skipIf(missing("pdflatex"))("a rehearsal sets whole rounds of labels, and leaves no trace", async () => {
  const { runtime, config } = service.running();
  const count = await rehearse(runtime.worker!, runtime.documents.setup, new AbortController().signal);
  expect(count).toBeGreaterThan(0);
  expect(count % 34).toBe(0);
  expect(readdirSync(join(config.dataDir, "store")).sort()).toEqual(["format.json", "tmp", "usage"]);
  expect(await (await service.request("/metrics")).text()).not.toContain("compile_duration_seconds_count");
});

test("a rehearsal that is told to stop sets nothing", async () => {
  const { worker, documents } = service.running().runtime;
  expect(await rehearse(worker!, documents.setup, AbortSignal.abort())).toBe(0);
});
