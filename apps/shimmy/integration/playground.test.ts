// Uses Chromium to test the playground, the web page that `shimmy dev` serves for trying out a function.
// A "case" is an alternative answer with its own feedback.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BINARY, isMissing, run, temporaryFolder } from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";
import { createFolderWith } from "../test/handlers.ts";
import { openPlayground } from "../test/playground.ts";
import { tutorialFolder } from "../test/tutorial.ts";

const HTML_INJECTION = '<script>document.title="run"</script><img src=x onerror="document.title=1">';
const LONG_FEEDBACK = "Your fraction is upside down. The numerator counts the parts that you have.";

describe.skipIf(isMissing("chromium", "--version"))("the playground", { timeout: 180_000 }, () => {
  test("evaluates a response, shows the matching case, reloads an edited function, and escapes HTML", async () => {
    const cwd = tutorialFolder();
    const { page, waitForText, screenshot, pageProblems } = await openPlayground(cwd);
    // The tutorial's function compares fractions, and has one param, named `simplest`.
    await waitForText("#parameters", "simplest boolean, false by default");
    // The response field has the focus at first. Tab moves to the answer field, and Enter submits the form.
    await page.keyboard.type("6/8");
    await page.locator("#preview mfrac").waitFor();
    await page.keyboard.press("Tab");
    await page.keyboard.type("3/4\n");
    await waitForText("#result .mark", /^Correct$/);
    await waitForText("#result", "ms in the function");

    await page.getByLabel("Student's response").fill("4/3");
    // A param's button adds that param to the Params field.
    await page.getByRole("button", { name: "simplest" }).click();
    for (const [answer, feedback] of [
      ["1/4", "That is what is left over."],
      ["4/3", "You have $\\frac{4}{3}$, which is upside down."],
      ["1", "-"],
    ]) {
      await page.getByRole("button", { name: "Add a case" }).click();
      await page.getByLabel("Case's answer").last().fill(answer);
      await page.getByLabel("Case's feedback").last().fill(feedback);
    }
    await page.getByRole("button", { name: "Evaluate" }).click();
    // Cases are numbered from 0.
    await waitForText("#result", "Case 1 matched.");
    expect(await page.locator("#cases output").allTextContents()).toEqual([
      "ran, and did not match",
      "matched",
      "did not run",
    ]);
    await page.getByRole("button", { name: "Remove" }).last().click();
    await page.getByRole("button", { name: "Evaluate" }).click();
    await waitForText("#cases li:last-child output", /^matched$/);
    await waitForText("#output", "comparing 4/3 with 1/4");
    // The preview of 4/3 is a MathML fraction, whose text is "43".
    await waitForText("#preview", "43");
    await screenshot("playground.png");

    // The apostrophe checks the shell quoting in the curl command.
    await page.getByLabel("Student's response").fill("it's");
    await page.getByRole("button", { name: "Copy as curl" }).click();
    expect(await run("sh", ["-c", await page.locator("#curl").textContent()])).toContain("Write a fraction");

    // The edited function prints the HTML, and returns it as the feedback for a wrong response. After the
    // function restarts, the page evaluates the response again by itself.
    await page.getByLabel("Student's response").fill("5");
    const handler = join(cwd, "evaluation.py");
    writeFileSync(
      handler,
      readFileSync(handler, "utf8").replace(
        '"Not quite."',
        `print(${JSON.stringify(HTML_INJECTION)}, flush=True) or ${JSON.stringify(HTML_INJECTION)}`,
      ),
    );
    await waitForText("#result .feedback", HTML_INJECTION);
    await waitForText("#output", HTML_INJECTION);
    expect([await page.title(), await page.locator("main script, main img").count(), pageProblems]).toEqual([
      "shimmy playground",
      0,
      [],
    ]);

    // The page must not scroll sideways on a narrow screen.
    await page.setViewportSize({ width: 340, height: 700 });
    await page.emulateMedia({ colorScheme: "dark" });
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(340);
    await screenshot("narrow.png");
  });

  test("shows a function's progress message, and names a form field that holds invalid JSON", async () => {
    // For each call, the function posts a progress message, bypassing any HTTP proxy, and then replies.
    const functionWithProgress = `import json, os, sys, urllib.request
for line in sys.stdin:
    if line[0] == "{":
        try: urllib.request.build_opener(urllib.request.ProxyHandler({})).open(os.environ["EVAL_PROGRESS_URL"], b'{"message":"Halfway"}')
        except OSError: pass
        print(json.dumps({"id": json.loads(line)["id"], "result": {"is_correct": False}}), flush=True)`;
    const { page, waitForText } = await openPlayground(
      tutorialFolder(),
      "--",
      "python3",
      "-c",
      functionWithProgress,
    );
    await page.keyboard.press("Enter");
    await waitForText("#progress", "Halfway");
    await page.getByLabel("Params", { exact: true }).fill("{oops");
    await page.keyboard.press("Enter");
    await waitForText("#result", "Params is not valid JSON.");
    expect(await page.locator("#result .mark").textContent()).toBe("No mark");
  });

  test("saves a test that passes in `shimmy test`, and keeps the form across a reload", async () => {
    const cwd = temporaryFolder();
    await run(BINARY, ["init"], { cwd });
    const testFile = join(cwd, "eval_tests.yaml");
    const original = readFileSync(testFile, "utf8");
    const { page, waitForText, screenshot, pageProblems } = await openPlayground(cwd);
    await page.setViewportSize({ width: 375, height: 600 });
    await page.getByLabel("Student's response").fill("4/3");
    await page.getByLabel("Answer", { exact: true }).fill("3/4");
    const paramsField = page.getByLabel("Params", { exact: true });
    // The button adds the param, unless the field holds invalid JSON or already has that key. In the second
    // row, "rtol" is only a value.
    for (const [before, after] of [
      ['{"a": 12', '{"a": 12'],
      ['{"a": "rtol"}', '{"a": "rtol", "rtol": 0.001}'],
      ['{"rtol": 1}', '{"rtol": 1}'],
      ["", '{"rtol": 0.001}'],
    ]) {
      await paramsField.fill(before);
      await page.getByRole("button", { name: "rtol" }).click();
      expect(await paramsField.inputValue()).toBe(after);
    }
    await page.getByRole("button", { name: "Add a case" }).click();
    await page.getByLabel("Case's answer").fill("4/3");
    await page.getByLabel("Case's feedback").fill(LONG_FEEDBACK);

    await page.reload();
    await waitForText("#preview", "43");
    const isFullyVisible = (box) =>
      box.scrollWidth <= box.clientWidth && box.scrollHeight <= box.clientHeight;
    expect(await page.getByLabel("Case's feedback").evaluate(isFullyVisible)).toBe(true);
    await page.getByLabel("Answer", { exact: true }).press("Enter");
    await waitForText("#result", LONG_FEEDBACK);
    // The result must have been scrolled into the viewport, which is 600 pixels high.
    const { y, height } = await page.locator("#result").boundingBox();
    expect([y >= 0, y + height <= 600]).toEqual([true, true]);

    await page.getByRole("button", { name: "Save as test" }).click();
    await waitForText("#save-status", "Saved in eval_tests.yaml");
    await screenshot("saved-on-a-phone.png");
    expect(readFileSync(testFile, "utf8")).toBe(`${original}---
title: Saved from the playground
tests:
  - response: "4/3"
    answer: "3/4"
    params: {"rtol": 0.001, "cases": [{"answer": "4/3", "feedback": "${LONG_FEEDBACK}"}]}
    expected_result: {is_correct: false, matched_case: 0}
`);
    // The other six tests come from `shimmy init`.
    expect(await run(BINARY, ["test"], { cwd })).toContain("7 passed, 0 failed.");
    expect(pageProblems).toEqual([]);
  });

  test("shows a load error until the function is fixed, and an exception with its traceback", async () => {
    const cwd = createFolderWith({ "evaluation.py": "def evaluation_function(response, answer, params:\n" });
    const { page, waitForText, screenshot } = await openPlayground(cwd);
    const pageText = () => page.locator("main").innerText();
    await page.keyboard.type("1\n");
    await waitForText("#result", "SyntaxError");
    await page.reload();
    await waitForText("#output", "cannot start");
    await page.keyboard.press("Enter");
    await waitForText("#result", "SyntaxError");
    expect((await pageText()).match(/File ".*evaluation.py", line 1/g)).toHaveLength(1);
    await screenshot("load-error.png");

    const edit = (source) => writeFileSync(join(cwd, "evaluation.py"), source);
    edit("def evaluation_function(response, answer, params):\n    return params['rtol']\n");
    await waitForText("#error-details", "return params['rtol']");
    await waitForText("#result", "KeyError");
    expect(await pageText()).not.toMatch(/SyntaxError|Save as test/);
    await screenshot("exception.png");

    // Installing a missing package changes no watched file, but the playground must still recover.
    const packages = temporaryFolder();
    edit(
      `import sys\nsys.path.append(${JSON.stringify(packages)})\nfrom missing import evaluation_function\n`,
    );
    await waitForText("#output", "ModuleNotFoundError");
    writeFileSync(join(packages, "missing.py"), "def evaluation_function(*args):\n    return True\n");
    await waitForText("#result .mark", /^Correct$/);
    expect(await pageText()).not.toMatch(/Error/);
  });
});
