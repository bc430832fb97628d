// Tests which files restart a Python handler under `shimmy dev`.
import { BINARY, isMissing } from "@shimmy/tooling/testing";
import { describe, expect, test } from "vitest";
import { startDev } from "../test/dev.ts";

const HANDLER = `
import glob, helper, runpy, subprocess, time
try:
    from optional import value as optional
except ImportError:
    optional = 1
data = open("data.txt").read()
rules = len(glob.glob("rules/*"))

def evaluation_function(response, answer, params):
    import lazy
    with open("student.py", "w") as file:
        file.write(f"value = {response!r}")
    subprocess.run(["cp", "student.py", "copy.py"])
    # The pause lets shimmy see the other program's write before the handler reads the file.
    time.sleep(0.2)
    runpy.run_path("student.py")
    student = runpy.run_path("copy.py")["value"]
    return {"is_correct": True, "feedback": f"{helper.value}{optional}{data}{rules}{lazy.value}{student}"}
`;

describe.skipIf(isMissing("python3", "--version"))("a Python handler in dev", { timeout: 120_000 }, () => {
  test("restarts for the files that it loaded, but not for others or for those that it writes", async () => {
    const files = {
      "evaluation.py": HANDLER,
      "helper.py": "value = 1",
      "data.txt": "1",
      "rules/a": "",
      "lazy.py": "value = 1",
      "student.py": "",
      "unused.py": "",
    };
    const dev = await startDev(files, [], [BINARY]);
    for (const response of ["a", "b", "c"])
      expect((await dev.evaluate(response)).feedback).toBe(`11111${response}`);
    await dev.saveUntil("unused.py", /unused.py/);
    expect(await dev.restarts()).toEqual([]);
    for (const [file, text, feedback] of [
      ["helper.py", "value = 2", "21111"],
      ["optional.py", "value = 2", "22111"],
      ["data.txt", "2", "22211"],
      ["lazy.py", "value = 2", "22212"],
      // By now, Python imports this module from its bytecode cache.
      ["helper.py", "value = 3", "32212"],
    ]) {
      await dev.editAndRestart(file, text);
      expect((await dev.evaluate()).feedback).toBe(feedback);
    }
    await dev.saveUntil("rules/b", /file=rules.b/);
    expect((await dev.evaluate()).feedback).toBe("32222");
  });

  test("restarts after a failed import when a missing module is created, or a broken one is fixed", async () => {
    const dev = await startDev({ "evaluation.py": "from helper import evaluation_function" }, [], [BINARY]);
    await dev.waitForOutput(/ModuleNotFoundError/);
    await dev.editAndRestart("helper.py", "def evaluation_function(");
    await dev.waitForOutput(/SyntaxError/);
    await dev.editAndRestart("helper.py", "def evaluation_function(*args): return True");
    expect(await dev.evaluate()).toMatchObject({ is_correct: true });
  });
});
