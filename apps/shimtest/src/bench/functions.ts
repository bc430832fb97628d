// The evaluation functions that the benchmarks run.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export type FunctionName = "trivial" | "shell" | "sympy";

/** Resolves a path relative to this package's root, whether the code runs from src or dist. */
export const packagePath = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

const SYMPY_EXAMPLE = packagePath("../../examples/python-sympy");
const VENV_PYTHON = join(SYMPY_EXAMPLE, ".venv/bin/python");
const python = existsSync(VENV_PYTHON) ? VENV_PYTHON : "python3";

/** The file in which assets/run_example.py records when each process started and became ready. */
export const startTimesFile = (folder: string) => join(folder, "starts.jsonl");

/** Returns the command line that starts a function. `folder` is the fixture's temporary folder. */
export function functionCommand(name: FunctionName, folder: string): [command: string, ...args: string[]] {
  if (name === "trivial") return [process.execPath, packagePath("dist/test-function/trivial.js"), folder];
  if (name === "shell") return ["/bin/sh", packagePath("assets/minimal-function.sh")];
  return [python, packagePath("assets/run_example.py"), SYMPY_EXAMPLE, startTimesFile(folder)];
}

/** Returns the reason that the function cannot run on this machine, or undefined if it can. */
export function findSkipReason(name: FunctionName): string | undefined {
  if (name !== "sympy") return undefined;
  const canRun =
    existsSync(SYMPY_EXAMPLE) && spawnSync(python, ["-c", "import sympy, jsonrpcserver"]).status === 0;
  return canRun ? undefined : "the SymPy example is not set up: see examples/README.md";
}
