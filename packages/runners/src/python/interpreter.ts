import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";

const WINDOWS = process.platform === "win32";

/**
 * Returns the path or name of the Python interpreter to use. The search order is `VIRTUAL_ENV`, `.venv` under
 * `cwd`, and then `python3` or `python` on the `PATH`. If none of these exists, the result is "python3".
 */
export function findPython(cwd: string, env: Readonly<Record<string, string | undefined>>): string {
  const virtualEnvPython = [env.VIRTUAL_ENV, ".venv"]
    .flatMap((folder) => (folder ? resolve(cwd, folder, WINDOWS ? "Scripts/python.exe" : "bin/python") : []))
    .find((path) => existsSync(path));
  // Windows usually spells the variable `Path`.
  const searchPath = (WINDOWS ? (env.PATH ?? env.Path) : env.PATH) ?? "";
  const isOnPath = (name: string) =>
    searchPath.split(delimiter).some((folder) => existsSync(join(folder, WINDOWS ? `${name}.exe` : name)));
  return virtualEnvPython ?? ["python3", "python"].find(isOnPath) ?? "python3";
}
