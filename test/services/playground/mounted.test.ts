/** The playground inside somebody's application: under a prefix, and behind a key. */
import { rmSync } from "node:fs";
import Fastify from "fastify";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { figtexPlugin } from "../../../services/cli/library/index.js";
import { useBrowser } from "../../support/browser.js";
import { temporaryDir } from "../../support/folders.js";
import { missing } from "../../support/tools.js";
import { visit } from "./page.js";

const KEY = "the-key-of-this-test";
const dataDir = temporaryDir();
const app = Fastify({ forceCloseConnections: true });
let url: string;

beforeAll(async () => {
  await app.register(figtexPlugin, { prefix: "/tools/tex", dataDir, settings: { FIGTEX_API_KEYS: KEY } });
  url = `${await app.listen({ host: "127.0.0.1", port: 0 })}/tools/tex`;
});
afterAll(async () => {
  await app.close();
  rmSync(dataDir, { recursive: true, force: true });
});

test("the page has a strict policy with a fresh nonce", async () => {
  const policy = async () => (await fetch(url)).headers.get("content-security-policy");
  expect(await policy()).toMatch(/^default-src 'none'; script-src 'self';/);
  expect(await policy()).not.toMatch(/unsafe|\*|http/);
  expect(await policy()).not.toBe(await policy());
});

test("assets are revalidated, and only they are served", async () => {
  const etag = (await fetch(`${url}/assets/playground.js`)).headers.get("etag")!;
  expect((await fetch(`${url}/assets/playground.js`, { headers: { "if-none-match": etag } })).status).toBe(
    304,
  );
  for (const name of ["nothing.js", "index.html", "..%2F..%2Fpackage.json"])
    expect((await fetch(`${url}/assets/${name}`)).status).toBe(404);
});

describe.skipIf(missing("chromium", "pdflatex"))("in a browser", () => {
  const newPage = useBrowser();

  test("it asks for the key until it is right, keeps it, and copies it nowhere", async () => {
    const { page, copy } = await visit(await newPage(), url);
    for (const [reason, key] of [
      ["needs a key", "wrong"],
      ["did not accept", KEY],
    ]) {
      await page.getByRole("dialog").getByText(reason).waitFor();
      await page.keyboard.insertText(key);
      await page.keyboard.press("Enter");
    }
    await page.locator("#preview .sheet").waitFor();
    await page.reload();
    await page.locator("#preview .sheet").waitFor();
    const [link, command] = [await copy("URL"), await copy("curl")];
    expect(link).toContain(`${url}/v1/documents/`);
    expect((await fetch(link)).status).toBe(200);
    expect(command).toContain("Bearer $FIGTEX_API_KEY");
    expect(link + command).not.toContain(KEY);
  });
});
