import { existsSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { isSea } from "node:sea";

const WINDOWS = process.platform === "win32";
// On Windows, a virtual environment has no python3.exe, and that name often leads to the Microsoft Store.
const NAMES = WINDOWS ? ["python", "python3"] : ["python3", "python"];

/**
 * Returns the path or name of the Python interpreter to use. The search order is `VIRTUAL_ENV`, `.venv` under
 * `cwd`, `python3` or `python` on the `PATH`, and then the Python in which shimmy's wheel is installed. If none
 * of these exists, the result is "python3".
 */
export function findPython(cwd: string, env: Readonly<Record<string, string | undefined>>): string {
  const virtualEnvPython = [env.VIRTUAL_ENV, ".venv"]
    .flatMap((folder) => (folder ? resolve(cwd, folder, WINDOWS ? "Scripts/python.exe" : "bin/python") : []))
    .find((path) => existsSync(path));
  // Windows usually spells the variable `Path`.
  const searchPath = (WINDOWS ? (env.PATH ?? env.Path) : env.PATH) ?? "";
  const isOnPath = (name: string) =>
    searchPath.split(delimiter).some((folder) => existsSync(executableIn(folder, name)));
  return virtualEnvPython ?? NAMES.find(isOnPath) ?? pythonBesideBinary() ?? "python3";
}

/**
 * A wheel's commands are installed in the same folder as the environment's interpreter. `process.execPath` is
 * in that folder even if shimmy was started through a symbolic link, such as the one that pipx makes.
 */
function pythonBesideBinary(): string | undefined {
  if (!isSea()) return undefined;
  const folder = dirname(process.execPath);
  // Outside a virtual environment, Windows keeps the interpreter one level above its Scripts folder.
  const folders = WINDOWS ? [folder, dirname(folder)] : [folder];
  return folders.flatMap((parent) => NAMES.map((name) => executableIn(parent, name))).find(existsSync);
}

function executableIn(folder: string, name: string): string {
  return join(folder, WINDOWS ? `${name}.exe` : name);
}
