import { expect, test } from "vitest";
import { argumentsForHandler, pythonRunner } from "./launch.ts";

test.each([
  ["-m evaluation_function.main --no-sandbox", ["--no-sandbox"]],
  ["-u main.py -m x", ["-m", "x"]],
  ["--verbose --model=x.py", ["--verbose", "--model=x.py"]],
  ["-m", []],
])("the old arguments %s become %j", (args, expected) => {
  expect(argumentsForHandler(args.split(" "))).toEqual(expected);
});

test("the Python runner fits in a variable on Windows", () => {
  const { env } = pythonRunner({ language: "python", file: "evaluation.py" }, []);
  expect(env.SHIMMY_RUNNER.length).toBeLessThan(32_000);
});
