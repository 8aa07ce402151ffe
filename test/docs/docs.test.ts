import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { temporaryDir } from "../support/folders.js";
import { useService } from "../support/service.js";
import { missing } from "../support/tools.js";
import { blocksOf, trespass } from "./blocks.js";
import { checkRecipe } from "./recipes.js";
import { openStage } from "./stage.js";

const PAGES = ["README.md", "CONTRIBUTING.md", ...readdirSync("docs").map((name) => `docs/${name}`)]
  .filter((page) => page.endsWith(".md") && existsSync(page))
  .map((page) => ({ page, blocks: blocksOf(readFileSync(page, "utf8")) }))
  .filter(({ blocks }) => blocks.length > 0);

const service = useService();
const dataDir = temporaryDir();
afterAll(() => rmSync(dataDir, { recursive: true, force: true }));

describe.skipIf(missing("curl", "pdflatex", "pdftotext")).each(PAGES)("$page", ({ page, blocks }) => {
  let stage;
  beforeAll(() => void (stage = openStage(service.url(), dataDir)));
  afterAll(() => stage.close());

  test.each(blocks)("the block on line $line", async (block) => {
    expect(trespass(block), "This cannot run in a test: mark the block no-run").toBeUndefined();
    const { status, refusals, printed } = await stage.run(block);
    if (block.fails) expect(status === 1 || status === 22 || refusals.length > 0, printed).toBe(true);
    else expect({ status, refusals }, `${block.text}\n${printed}`).toEqual({ status: 0, refusals: [] });
    if (page === "docs/recipes.md") await checkRecipe(block, stage.cwd);
  });
});

test.skipIf(missing("curl"))(
  "an error status is noticed where curl hides it, and variables carry over",
  async () => {
    const stage = openStage(service.url(), dataDir);
    onTestFinished(stage.close);
    const [first, second, third, ...rest] = blocksOf(
      [
        "```sh\nBASE=http://127.0.0.1:3000\n```",
        "- item\n\n  ```sh\n  curl -s $BASE/nowhere | cat > /dev/null\n  ```",
        "```sh\nfalse | cat\necho on\n```",
        "```sh no-run\ndocker compose up\n```",
        "```js\nconst part = of(a.program);\n```",
      ].join("\n\n"),
    );
    expect(rest).toEqual([]);
    await stage.run(first);
    expect(await stage.run(second)).toMatchObject({ status: 0, refusals: ["404 GET /nowhere"] });
    expect((await stage.run(third)).status).toBe(1);
    expect(trespass({ ...first, text: "npm start" })).toBe("npm");
  },
);
