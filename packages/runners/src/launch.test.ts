import { expect, test } from "vitest";
import { argumentsForHandler, pythonRunner } from "./launch.ts";

test.each([
  ["-m evaluation_function.main --no-sandbox", ["--no-sandbox"]],
  // After the script's path, `-m` is an argument for the script, and not for the interpreter.
  ["-u main.py -m x", ["-m", "x"]],
  ["--verbose --model=x.py", ["--verbose", "--model=x.py"]],
  ["-m", []],
])("drops the interpreter's own arguments from %s, leaving %j", (args, expected) => {
  expect(argumentsForHandler(args.split(" "))).toEqual(expected);
});

test("the environment variables with Python source are each within Windows' 32 KiB limit", () => {
  const { env } = pythonRunner({ language: "python", file: "evaluation.py" }, []);
  expect(Object.keys(env)).toEqual(expect.arrayContaining(["SHIMMY_RUNNER", "SHIMMY_EVAL_0"]));
  for (const value of Object.values(env)) expect(value.length).toBeLessThan(32_000);
});
