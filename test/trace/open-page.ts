import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser, Page } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import { projectFile, scratch, vliwsim } from "../helpers/command.js";

/** The page that `vliwsim run` writes. */
export function writtenPage(args: string[], cwd = projectFile("")) {
  const file = join(scratch(), "run.html");
  const { stderr } = vliwsim(["run", ...args, "--quiet", "--wave", file], cwd);
  return { file, stderr };
}

/** What a user does with a page, and sees on it. */
function controlsOf(page: Page) {
  const drawn = () => page.evaluate(() => new Promise((done) => requestAnimationFrame(done)));
  const texts = async (selector: string) => (
    await drawn(),
    page.locator(selector).allTextContents()
  );
  const row = (name: string) =>
    page.locator(".rows .line").filter({ has: page.getByTitle(name, { exact: true }) });
  return {
    page,
    drawn,
    texts,
    row,
    values: async (name: string) => (await drawn(), row(name).locator(".value").allTextContents()),
    cycle: async () => (
      await drawn(),
      Number(await page.getByLabel("Cycle", { exact: true }).inputValue())
    ),
    async press(...keys: string[]) {
      for (const key of keys) await page.keyboard.press(key);
    },
    async enter(label: string, text: string) {
      await page.getByLabel(label, { exact: true }).fill(text);
      await page.keyboard.press("Enter");
    },
  };
}

/** Opens a file. The test fails if the page has an error, shows a dialog or makes any request. */
export async function openPage(browser: Browser, file: string, hash = "") {
  const page = await browser.newPage({ viewport: { width: 1400, height: 1200 }, offline: true });
  page.setDefaultTimeout(20_000);
  const address = pathToFileURL(file).href;
  const mishaps: string[] = [];
  page.on("request", (request) => request.url() === address || mishaps.push(request.url()));
  page.on("pageerror", (error) => mishaps.push(error.message));
  page.on("console", (message) => message.type() === "error" && mishaps.push(message.text()));
  page.on("dialog", (dialog) => (mishaps.push(dialog.message()), dialog.dismiss()));
  onTestFinished(async () => {
    await page.close();
    expect(mishaps).toEqual([]);
  });
  await page.goto(address + hash);
  return controlsOf(page);
}
