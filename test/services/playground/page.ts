/** Driving the playground as a person would. */
import { readFileSync } from "node:fs";
import type { Page } from "playwright-core";
import { expect, onTestFinished } from "vitest";

/** Opens the playground. The test fails if the page throws, breaks its policy or asks anything of another host. */
export async function visit(page: Page, url: string) {
  const faults: string[] = [];
  const { origin } = new URL(url);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (line) => /Content Security|Trusted/.test(line.text()) && faults.push(line.text()));
  page.on("request", (request) => {
    if (!request.url().startsWith("data:") && new URL(request.url()).origin !== origin)
      faults.push(request.url());
  });
  onTestFinished(() => void expect(faults).toEqual([]));
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.goto(url);

  /** Waits until the visible view has caught up with what was done to it. */
  const settled = () =>
    page
      .locator('.view:not([hidden]) :is(.stage, .marker)[aria-busy="true"]')
      .first()
      .waitFor({ state: "detached" });
  const button = (name) => page.getByRole("button", { name, exact: true });
  const view = page.locator(".view:visible");
  return {
    page,
    view,
    settled,
    button,
    async type(text, editor = "Source") {
      await page.getByRole("textbox", { name: editor }).focus();
      await page.keyboard.press("ControlOrMeta+a");
      await page.keyboard.insertText(text);
      await settled();
    },
    async choose(name) {
      await view.getByLabel(name, { exact: true }).check();
      await settled();
    },
    async download(name = "Download") {
      const [download] = await Promise.all([page.waitForEvent("download"), button(name).click()]);
      return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
    },
    async copy(what) {
      await button(`Copy ${what}`).click();
      await view.getByText("Copied.").waitFor();
      return page.evaluate(() => navigator.clipboard.readText());
    },
    problems: () => view.locator(".problems li").allInnerTexts(),
  };
}
