// Opens the playground in Chromium. Set SCREENSHOTS to a folder to save screenshots.
import { join } from "node:path";
import { BINARY, run, startProgram } from "@shimmy/tooling/testing";
import { chromium } from "playwright-core";
import { onTestFinished } from "vitest";

/**
 * Starts `shimmy dev` and opens its page. `pageProblems` collects script errors, Content Security Policy
 * violations and requests to other origins.
 */
export async function openPlayground(cwd, ...args) {
  const shimmy = startProgram(BINARY, ["dev", "--host", "127.0.0.1", "--port", "0", ...args], { cwd });
  const [, url] = await shimmy.waitForOutput(/listening on (\S+)/);
  const executablePath = (await run("which", ["chromium"])).trim();
  const browser = await chromium.launch({
    executablePath,
    // No host name resolves, so the page must work without the internet.
    args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1100, height: 720 } });
  const pageProblems = [];
  page.on("pageerror", (error) => pageProblems.push(error.message));
  page.on("console", (line) => /Content Security/.test(line.text()) && pageProblems.push(line.text()));
  page.on("request", (sent) => sent.url().startsWith(url) || pageProblems.push(sent.url()));
  await page.goto(url);
  await page.getByText("The function restarts when you save a change.").waitFor();
  const waitForText = (id, text) => page.locator(id).filter({ hasText: text }).waitFor();
  const screenshot = (name) =>
    process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, name), fullPage: true });
  return { page, waitForText, screenshot, pageProblems };
}
