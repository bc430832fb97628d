// The functions that the benchmark runs, and what it needs of this machine.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export type FunctionName = "trivial" | "shell" | "sympy";

/** From the package's folder, whether this runs from source or from the build. */
export const inPackage = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

const EXAMPLE = inPackage("../../examples/python-sympy");
const VIRTUAL_PYTHON = join(EXAMPLE, ".venv/bin/python");
const python = existsSync(VIRTUAL_PYTHON) ? VIRTUAL_PYTHON : "python3";

/** Where SymPy's processes note their start, in a trial's folder. */
export const notesIn = (folder: string) => join(folder, "starts.jsonl");

export function commandOf(name: FunctionName, folder: string): [command: string, ...args: string[]] {
  if (name === "trivial") return [process.execPath, inPackage("dist/function/trivial.js"), folder];
  if (name === "shell") return ["/bin/sh", inPackage("assets/smallest.sh")];
  return [python, inPackage("assets/run_example.py"), EXAMPLE, notesIn(folder)];
}

/** Why the function cannot run here, if so. */
export function obstacleTo(name: FunctionName): string | undefined {
  if (name !== "sympy") return undefined;
  const canRun = existsSync(EXAMPLE) && spawnSync(python, ["-c", "import sympy, jsonrpcserver"]).status === 0;
  return canRun ? undefined : "the SymPy example is not set up: see examples/README.md";
}
