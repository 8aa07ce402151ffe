import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import which from "which";

function useChromium() {
  let browser: Browser;
  beforeAll(async () => {
    // Grey edges on text, as the renderers that screenshots are compared with give.
    const args = ["--disable-lcd-text", "--disable-quic"];
    browser = await chromium.launch({ executablePath: which.sync("chromium"), args });
  });
  afterAll(() => browser?.close());
  return async (options: BrowserContextOptions) => {
    const context = await browser.newContext(options);
    context.setDefaultTimeout(60_000);
    return context.newPage();
  };
}

/** One Chromium for the tests of a file or a `describe`. Gives a function that opens a page for the running test. */
export function useBrowser() {
  const open = useChromium();
  return async function newPage(options: BrowserContextOptions = {}) {
    const page = await open(options);
    onTestFinished(() => page.context().close());
    return page;
  };
}

/** One page for all those tests, which is quicker where each only replaces what it shows. */
export function usePage(options: BrowserContextOptions) {
  const open = useChromium();
  let page: Page;
  beforeAll(async () => void (page = await open(options)));
  return () => page;
}
