// Uses Chromium to test the playground's form, and how the page shows feedback and errors.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isMissing } from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";
import { createFolderWith } from "../test/handlers.ts";
import { openPlayground } from "../test/playground.ts";

const ECHO = `def evaluation_function(response, answer, params):
    return {"is_correct": response == answer, "feedback": response}
`;

async function open(source) {
  const folder = createFolderWith({ "evaluation.py": source });
  const playground = await openPlayground(folder);
  const { page } = playground;
  page.setDefaultTimeout(15_000);
  const click = (name) => page.getByRole("button", { name }).first().click();
  async function evaluate(response) {
    await page.locator("#response").fill(response);
    await click("Evaluate");
    await page.locator("#result .mark").waitFor();
  }
  return {
    ...playground,
    folder,
    click,
    evaluate,
    texts: (selector) => page.locator(selector).allTextContents(),
  };
}

describe.skipIf(isMissing("chromium", "--version"))("the playground", { timeout: 180_000 }, () => {
  test("shows partial credit from a case, saves it in a test, and warns about an invalid credit", async () => {
    const { page, click, evaluate, texts, waitForText, screenshot, folder } = await open(`
def evaluation_function(response, answer, params):
    return {"is_correct": response == answer, "partial_credit": 50 if response == "percent" else 0}
`);
    await click("Add a case");
    await page.getByLabel("Case's answer").fill("near");
    const credit = page.getByLabel("Credit, from 0 to 1");
    expect(await credit.isVisible()).toBe(false);
    await page.locator("[name=mark]").selectOption("partial");
    await credit.fill("25");
    await click("Evaluate");
    await page.getByText("Case 0's credit must be a number from 0 to 1").waitFor();

    await credit.fill(".25");
    await evaluate("near");
    expect(await texts("#result .mark, #result .credit")).toEqual(["Incorrect", "Partial credit: 0.25"]);
    await click("Save as test");
    await waitForText("#save-status", "Saved");
    expect(readFileSync(join(folder, "eval_tests.yaml"), "utf8")).toContain("partial_credit: 0.25");
    await screenshot("partial-credit.png");

    await evaluate("percent");
    await waitForText("#result .credit", "partial_credit is 50, not a number from 0 to 1");
  });

  test("uses the cases in Params, and shows them before the form's own", async () => {
    const { page, click, evaluate, texts, screenshot } = await open(ECHO);
    const typed = ['{"answer": 2.0, "feedback": "A number"}', '{"answer": "a", "feedback": "Typed"}'];
    await page.locator("#params").fill(`{"cases": [${typed.join(",")}], "rtol": 1.0}`);
    await click("Add a case");
    await page.getByLabel("Case's answer").fill("b");
    await evaluate("a");
    expect(await texts("#result .feedback")).toEqual(["Typed"]);
    expect(await texts("#cases pre")).toEqual(typed);
    await evaluate("b");
    expect(await texts("#cases output")).toEqual([
      "ran, and did not match",
      "ran, and did not match",
      "matched",
    ]);
    await click("Copy as curl");
    expect((await texts("#curl"))[0]).toContain(
      `[${typed.join(", ")}, {"answer": "b", "feedback": ""}], "rtol": 1.0}`,
    );
    await screenshot("cases-in-params.png");
  });

  test("takes several lines as a case's answer, and marks a result as out of date", async () => {
    const { page, click, evaluate, texts, screenshot } = await open(ECHO);
    const code = "def f():\n    x = 1\n    return x";
    for (const answer of ["one line", code, "other"]) {
      await click("Add a case");
      await page.getByLabel("Case's answer").last().fill(answer);
    }
    const heightOf = async (index) =>
      (await page.getByLabel("Case's answer").nth(index).boundingBox()).height;
    expect(await heightOf(1)).toBeGreaterThan(await heightOf(0));
    await evaluate(code);
    const state = async () => [await page.getByText("out of date").isVisible(), await texts("#cases output")];
    const current = [false, ["ran, and did not match", "matched", "did not run"]];
    expect(await state()).toEqual(current);
    await page.locator("#answer").fill("edited");
    expect(await state()).toEqual([true, ["", "", ""]]);
    await page.locator("#answer").fill("");
    expect(await state()).toEqual(current);
    await click("Remove");
    expect(await state()).toEqual([true, ["", ""]]);
    await screenshot("out-of-date.png");
  });

  test("keeps code and prices as text, typesets maths, and scrolls a long formula", async () => {
    const { page, evaluate, texts, waitForText, screenshot, pageProblems } = await open(ECHO);
    const code = "if x:\n    echo $a $b$ + $c";
    await page.locator("#response").fill(code);
    await waitForText("#preview", "echo");
    expect(await page.locator("#preview").innerText()).toBe(code);

    for (const [feedback, formulas, text = feedback] of [
      ["From $5-$10, or US$5/US$6", 0],
      ["cd $HOME/$USER", 0],
      ["$\\nonsense$", 0],
      ["Try\n\n    a = $b$;\n    c", 0],
      ["\\$5 and `$x$`", 0, "$5 and $x$"],
      ["```sh\nif x:\n  $a$ <br />\n```", 0, "if x:\n  $a$ <br />"],
      ["It costs $5, so $x$ is the $n$th, in $\\mu$m", 3, null],
      ["$$\n\\begin{aligned}\na &= 1 \\\\\nb &= 2\n\\end{aligned}\n$$", 1, null],
    ]) {
      await evaluate(feedback);
      expect([feedback, await page.locator(".feedback math").count()]).toEqual([feedback, formulas]);
      if (text) expect(await page.locator(".feedback").innerText()).toBe(text);
    }

    const long = `\\frac{${"x+".repeat(100)}1}{2}`;
    await evaluate(
      `It costs $5, so $x^2$ is wrong.\n$$\n\\sum_i a_i\n$$\nInline $${long}$ and\n$$${long}$$\n\`\`\`\n${code}\n\`\`\``,
    );
    await screenshot("maths.png");
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(1100);
    const scroll = (formulas) =>
      formulas.map((formula) => Object.assign(formula, { scrollLeft: 50 }).scrollLeft);
    expect(await page.locator(".feedback .formula").evaluateAll(scroll)).toEqual([0, 0, 50, 50]);
    expect([await texts(".feedback code"), pageProblems]).toEqual([[code], []]);
  });

  test("shows the traceback after a flood of output, from a case, and from a preview", async () => {
    const { page, evaluate, waitForText, screenshot } = await open(`
def evaluation_function(response, answer, params):
    for line in range(2500 if response == "flood" else 0):
        print("line", line)
    if response == "flood" or answer == "bad":
        return params[response]
    return False

def preview_function(response, params):
    return 1 / 0
`);
    await evaluate("flood");
    await waitForText("#error-details", /Traceback.*KeyError: 'flood'/s);
    await waitForText("#output", "line 2499");
    await page.locator("#params").fill('{"cases": [{"answer": "bad", "feedback": "-"}]}');
    await evaluate("case");
    await waitForText("#error-details", /Traceback.*KeyError: 'case'/s);
    await waitForText("#preview-details", "return 1 / 0");
    await screenshot("tracebacks.png");
  });

  test("shows output that does not end with a newline", async () => {
    const { evaluate, waitForText } = await open(
      'def evaluation_function(*args): return not print("x", end="")',
    );
    await evaluate("1");
    await waitForText("#output", /^x$/);
  });

  test("sends a request to the new version if a file is saved while it runs", async () => {
    const hanging = `import time\ndef evaluation_function(*args):\n    print("hanging")\n    time.sleep(600)`;
    const cwd = createFolderWith({ "evaluation.py": hanging });
    const { page, waitForText } = await openPlayground(cwd);
    await page.locator("#response").fill("mine");
    const sent = page.waitForRequest((request) => request.headers().command === "eval");
    await page.getByRole("button", { name: "Evaluate" }).click();
    await waitForText("#output", "hanging");
    // The page evaluates again after a restart, which would hide a failure, so a second request is sent.
    const reply = page.request.post((await sent).url(), { data: { response: "kept", answer: "" } });
    await waitForText("#output", /hanging.*hanging/s);
    writeFileSync(join(cwd, "evaluation.py"), ECHO);
    expect(await (await reply).json()).toMatchObject({ result: { feedback: "kept" } });
    await waitForText("#result .feedback", "mine");
  });

  test("says whether the curl command was copied, and where JSON is invalid", async () => {
    const { page, click, evaluate, texts, waitForText, screenshot } = await open(ECHO);
    await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    await click("Copy as curl");
    await waitForText("#copy-status", "Copied");
    expect([await page.evaluate("navigator.clipboard.readText()")]).toEqual(await texts("#curl"));
    await page.evaluate("navigator.clipboard.writeText = () => Promise.reject(); 0");
    await click("Copy as curl");
    await waitForText("#copy-status", "does not allow copying");

    await click("Add a case");
    await page.getByLabel("Case's params").fill('{\n  "a": True}');
    await evaluate("1");
    await waitForText("#result", /Case 0's params is not valid JSON.* at line 2, column 8/);
    expect(
      await page.evaluate("[document.activeElement.name, document.activeElement.selectionStart]"),
    ).toEqual(["params", 9]);
    await screenshot("invalid-json.png");
  });
});
