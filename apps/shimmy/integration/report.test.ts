// Opens the page that `shimmy mark --report` writes in Chromium.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { isMissing, run } from "@shimmy/tooling/testing";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { Report } from "../src/tools/mark/report/report.ts";
import { createFolderWith } from "../test/handlers.ts";

const MARKUP = `</title></code></table><script>document.title = 1</script><img src="x.png"><style>@import "x.css"</style>&amp;"'`;
const PROGRAM = "def f(n):\n\treturn n  <  2";

function renderReport() {
  const questions = Array.from({ length: 40 }, (_, index) => ({
    name: index ? `Q${index + 1}` : MARKUP,
    points: 2,
  }));
  const report = new Report({ title: MARKUP, questions, hasPreviousMarks: true });
  const outcomes = [
    { response: MARKUP, points: 0, feedback: MARKUP, previousPoints: 2 },
    { response: PROGRAM, points: 2 / 3, previousPoints: 0 },
    { response: "\u202e1\u200b", points: 0 },
    { response: "x".repeat(5000), points: 0, feedback: "y".repeat(5000) },
    { response: "1", points: undefined, error: MARKUP },
  ];
  for (const [index, outcome] of outcomes.entries()) {
    const total = outcome.points && 40 * outcome.points;
    report.add({
      number: index + 2,
      student: MARKUP,
      total,
      isCounted: true,
      outcomes: Array(40).fill(outcome),
    });
  }
  return report.render();
}

test.skipIf(isMissing("chromium", "--version"))(
  "the report shows HTML as text, makes no request, and fits a phone",
  { timeout: 120_000 },
  async () => {
    const url = pathToFileURL(join(createFolderWith({ "report.html": renderReport() }), "report.html")).href;
    const browser = await chromium.launch({ executablePath: (await run("which", ["chromium"])).trim() });
    onTestFinished(() => browser.close());
    // The page's Content Security Policy is turned off, because it would hide a mistake in escaping.
    const page = await browser.newPage({ bypassCSP: true, offline: true, colorScheme: "dark" });
    const requests = [];
    page.on("request", (request) => requests.push(request.url()));
    await page.goto(url);
    const texts = (selector) => page.locator(selector).allTextContents();

    expect(requests).toEqual([url]);
    expect(await page.title()).toBe(`Marking report: ${MARKUP}`);
    expect(await page.locator("script, img, body style").count()).toBe(0);
    expect(await texts("#question-1 code")).toEqual([
      MARKUP,
      PROGRAM,
      "‹U+202E›1‹U+200B›",
      `${"x".repeat(400)}…`,
    ]);
    for (const selector of ["h1", ".name", "td.feedback", "#changed td.student", "#unmarked td.details"])
      expect((await texts(selector))[0], selector).toContain(MARKUP);

    for (const width of [1200, 360]) {
      await page.setViewportSize({ width, height: 800 });
      expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(width);
      expect(await page.locator("svg:visible").count()).toBe(41);
    }

    // Light text would be invisible on paper.
    const textColor = () => page.evaluate("getComputedStyle(document.body).color");
    expect(await textColor()).toBe("rgb(230, 232, 236)");
    await page.emulateMedia({ media: "print" });
    expect(await textColor()).toBe("rgb(28, 34, 48)");
  },
);
