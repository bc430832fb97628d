// The evaluation functions that the benchmarks run.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../harness/package-path.ts";
import type { BenchRequest, FunctionName } from "./types.ts";

/** An example function that uses the SymPy library to compare a student's formula with the answer. */
const SYMPY_EXAMPLE = packagePath("../../examples/python-sympy");
const VENV_PYTHON = join(SYMPY_EXAMPLE, ".venv/bin/python");
const python = existsSync(VENV_PYTHON) ? VENV_PYTHON : "python3";

/** The SymPy example marks this request in about a millisecond. */
export const SIMPLE_REQUEST: BenchRequest = {
  body: { response: "x + 1", answer: "1 + x", params: {} },
  expected: { is_correct: true },
};

/** The SymPy example marks this request in about 50 ms. */
export const TYPICAL_REQUEST: BenchRequest = {
  body: { response: "(x + y)**2", answer: "x**2 + 2*x*y + y**2", params: {} },
  expected: { is_correct: true },
};

/** The file in which sympy_without_runner.py records when each process started and became ready. */
export const startTimesFile = (folder: string) => join(folder, "starts.jsonl");

/**
 * Returns the command line that starts a function. `folder` is the fixture's temporary folder. The `trivial`
 * function exits when that folder is deleted, and the `sympy` function records its start times there.
 */
export function functionCommand(name: FunctionName, folder: string): [command: string, ...args: string[]] {
  if (name === "trivial") return [process.execPath, packagePath("dist/test-function/trivial.js"), folder];
  if (name === "shell") return ["/bin/sh", packagePath("assets/minimal-function.sh")];
  return [python, packagePath("assets/sympy_without_runner.py"), SYMPY_EXAMPLE, startTimesFile(folder)];
}

/** Returns the command line that calls the SymPy example in a new fork each time, and prints the rate. */
export function forkLoopCommand(
  { body }: BenchRequest,
  loops: number,
  seconds: number,
): [string, ...string[]] {
  return [
    python,
    packagePath("assets/fork_loop.py"),
    SYMPY_EXAMPLE,
    JSON.stringify(body),
    `${loops}`,
    `${seconds}`,
  ];
}

/**
 * The settings that run the SymPy example as a handler, which is a plain function that the program under test
 * loads itself. Each worker is warmed up with the example's sample requests.
 */
export const SYMPY_HANDLER = {
  // Overrides the arguments that `functionCommand` returns, so the command is only the Python interpreter.
  FUNCTION_ARGS: "",
  FUNCTION_HANDLER: join(SYMPY_EXAMPLE, "evaluation.py"),
  FUNCTION_WARMUP: join(SYMPY_EXAMPLE, "warmup.jsonl"),
};

/** Like `SYMPY_HANDLER`, except that a request can make the function crash or hang. */
export const SYMPY_HANDLER_WITH_FAULTS = {
  ...SYMPY_HANDLER,
  FUNCTION_HANDLER: packagePath("assets/sympy_with_faults.py"),
  // sympy_with_faults.py imports the example's evaluation.py.
  PYTHONPATH: SYMPY_EXAMPLE,
};

/** Returns the reason that the function cannot run on this machine, or undefined if it can. */
export function findSkipReason(name: FunctionName): string | undefined {
  if (name !== "sympy") return undefined;
  const canRun = existsSync(SYMPY_EXAMPLE) && spawnSync(python, ["-c", "import sympy"]).status === 0;
  return canRun ? undefined : "the SymPy example is not set up: see examples/README.md";
}
