// Tests the healthcheck of a Python handler that has no `healthcheck_function`.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { runShimmy } from "../test/handlers.ts";
import { CODE_RUNNING_HANDLER, PYTHONS } from "../test/python.ts";

const withTest = (body) => ({
  "evaluation.py": CODE_RUNNING_HANDLER,
  "test_it.py": `import os, unittest\nclass Tests(unittest.TestCase):\n    def test_it(self):\n        ${body}`,
});

describe.each(PYTHONS)("Python $version", ({ serve, isMissing }) => {
  test.skipIf(isMissing)("the healthcheck runs the unit tests outside the workers", async () => {
    const tests = `
import unittest
from . import f
class Tests(unittest.TestCase):
    def test_good(self): f.state.append(1)
    def test_bad(self): self.fail()
`;
    const files = {
      "app/f.py": CODE_RUNNING_HANDLER,
      "app/f_tests.py": tests,
      // A test file that imports a missing package is skipped. It is logged, and not listed in `errors`.
      "app/test_more.py": "import no_such_package",
    };
    const { call, mark, stopAndReadLog } = await serve(files, ["app/f.py"]);
    expect((await call("healthcheck")).result).toEqual({
      tests_passed: false,
      successes: [{ name: "app.f_tests.Tests.test_good" }],
      failures: [{ name: "app.f_tests.Tests.test_bad" }],
      errors: [],
    });
    // test_good appends to `state`, so the list would not be empty if the tests had run in this worker.
    expect((await mark("show(state)")).result.value).toEqual([]);
    expect(await stopAndReadLog()).toContain("skips test_more.py");
  });
});

const [, { serve, python, isMissing }] = PYTHONS;

describe.skipIf(isMissing)("the default healthcheck", () => {
  test("tries again after a failure, but not for every request, and then keeps its pass", async () => {
    const files = withTest('print(1, end="", file=open("runs", "a")); assert os.path.exists("service")');
    const { call, cwd } = await serve(files, ["--worker-max-requests", "1"]);
    const passes = async () => (await call("healthcheck")).result.tests_passed;
    expect(await Promise.all([passes(), passes(), passes()])).toEqual([false, false, false]);
    writeFileSync(join(cwd, "service"), "");
    await vi.waitFor(async () => expect(await passes()).toBe(true), { timeout: 50_000, interval: 250 });
    expect(await passes()).toBe(true);
    expect(readFileSync(join(cwd, "runs"), "utf8")).toBe("11");
  });

  test("lets slow tests go on in the background, and reports their result later", async () => {
    const files = withTest('os.mkfifo("pipe"); print("waiting"); open("pipe").read()');
    const flags = ["--worker-send-timeout", "1s", "--worker-max-requests", "1"];
    const { call, mark, cwd, waitForOutput } = await serve(files, flags);
    expect((await call("healthcheck")).error).toMatchObject({
      code: "TIMEOUT",
      message: expect.stringContaining("still running"),
    });
    await waitForOutput(/waiting/);
    expect((await mark("True")).result).toEqual({ is_correct: true });
    writeFileSync(join(cwd, "pipe"), "");
    await vi.waitFor(
      async () => expect((await call("healthcheck")).result.successes).toHaveLength(1),
      50_000,
    );
  });

  test("reports tests that end their process", async () => {
    const { call, mark } = await serve(withTest("os._exit(3)"));
    expect((await call("healthcheck")).error.message).toContain("status 3");
    expect((await mark("True")).status).toBe(200);
  });

  test.each([
    ["in a folder", { "tests/test_it.py": "" }],
    ["in pytest's style", { "test_it.py": "def test_it():\n    assert False" }],
  ])("says that no test ran if the tests are %s", async (_, tests) => {
    const { call, cwd, stopAndReadLog } = await serve({ "evaluation.py": CODE_RUNNING_HANDLER, ...tests });
    for (let round = 0; round < 2; round++)
      expect((await call("healthcheck")).result.tests_passed).toBe(true);
    const notice = /no test ran.*healthcheck_function/g;
    expect((await stopAndReadLog()).match(notice)).toHaveLength(1);
    const flags = ["--command", python, "--response", "True", "--answer", "1", "--handler-fork", "off"];
    expect((await runShimmy(cwd, "check", "evaluation.py", ...flags)).stdout).toMatch(notice);
  });
});
