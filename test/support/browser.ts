import type { Browser } from "playwright-core";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import which from "which";

/** One Chromium for the tests of a file or a `describe`. Gives a function that opens a page for the running test. */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: which.sync("chromium"), args: ["--disable-lcd-text"] });
  });
  afterAll(() => browser?.close());
  return async function newPage(options = {}) {
    const context = await browser.newContext(options);
    onTestFinished(() => context.close());
    context.setDefaultTimeout(60_000);
    return context.newPage();
  };
}
