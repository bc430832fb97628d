import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";

const WINDOWS = process.platform === "win32";

/**
 * Returns the Python interpreter to use. It looks in `VIRTUAL_ENV`, then in `.venv` under `cwd`, and then for
 * `python3` or `python` on the `PATH`.
 */
export function findPython(cwd: string, env: Readonly<Record<string, string | undefined>>): string {
  const inVirtualEnv = [env.VIRTUAL_ENV, ".venv"]
    .flatMap((folder) => (folder ? resolve(cwd, folder, WINDOWS ? "Scripts/python.exe" : "bin/python") : []))
    .find((path) => existsSync(path));
  const isOnPath = (name: string) =>
    (env.PATH ?? "")
      .split(delimiter)
      .some((folder) => existsSync(join(folder, WINDOWS ? `${name}.exe` : name)));
  return inVirtualEnv ?? ["python3", "python"].find(isOnPath) ?? "python3";
}
