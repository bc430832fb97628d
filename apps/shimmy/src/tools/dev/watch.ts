import { statSync } from "node:fs";
import { basename, dirname, relative, resolve } from "node:path";
import { watch } from "chokidar";
import type { Settings } from "../../settings/settings.ts";
import { defaultTestFile } from "../test/test-file.ts";

/** Matches hidden files, folders of dependencies, build output and logs, and temporary and backup files. */
const IGNORED_NAMES =
  /^\.|^(node_modules|__pycache__|venv|site-packages|target|caches?|logs?|tmp)$|\.(log|pyc|tmp|swp|sock|pid)$|~$/i;
const SOURCE_FILE = /\.(py|[cm]?[jt]s|p[lm]|rb|r|jl|wls?|m|lean|sh|php|lua|jar)$/i;
/** An editor saves a file in several steps, which should cause only one restart. */
const DEBOUNCE_MS = 100;
/** How many levels of subfolders are watched. */
const MAX_DEPTH = 6;

interface WatchCallbacks {
  /**
   * While this returns true, a change to a file that is not source code is ignored, because the function
   * probably wrote the file itself.
   */
  isFunctionBusy(): boolean;
  onChange(file: string): void;
  /**
   * Reports a change that was ignored because the function was busy, in case the author made the change. It
   * is called only once for each file.
   */
  onIgnoredChange(file: string): void;
}

/**
 * Watches the function's directory, scripts and params schema. Resolves to a function that stops watching.
 */
export async function watchFiles(
  settings: Settings,
  { isFunctionBusy, onChange, onIgnoredChange }: WatchCallbacks,
): Promise<() => Promise<void>> {
  const cwd = resolve(settings.cwd || ".");
  // Any of the function's arguments that names a file is taken to be a script, as in `python main.py`.
  const scripts = [...settings.arg, settings.resolvedHandler?.file ?? []]
    .flat()
    .map((arg) => resolve(cwd, arg))
    .filter(isFile);
  const schema = settings["params-schema"] ? [resolve(settings["params-schema"])] : [];
  const configuredFiles = [...scripts, ...schema, ...[resolve(cwd, settings.command)].filter(isFile)];
  const foldersOutsideCwd = scripts.map(dirname).filter((folder) => relative(cwd, folder).startsWith(".."));
  const roots = [cwd, ...foldersOutsideCwd, ...schema];

  const ignoredFiles = new Set<string>();
  let timer: NodeJS.Timeout | undefined;
  const containsConfiguredFile = (path: string) =>
    roots.includes(path) || configuredFiles.some((file) => !relative(path, file).startsWith(".."));
  const watcher = watch(roots, {
    ignoreInitial: true,
    ignorePermissionErrors: true,
    followSymlinks: false,
    depth: MAX_DEPTH,
    ignored: (path) => IGNORED_NAMES.test(basename(path)) && !containsConfiguredFile(resolve(path)),
  });
  watcher.on("all", (event, path) => {
    // The tests are not part of the function, and "Save as test" changes them.
    if (event.endsWith("Dir") || path === resolve(defaultTestFile(settings))) return;
    if (!SOURCE_FILE.test(path) && !configuredFiles.includes(path) && isFunctionBusy()) {
      if (!ignoredFiles.has(path)) onIgnoredChange(relative(cwd, path));
      ignoredFiles.add(path);
      return;
    }
    clearTimeout(timer);
    timer = setTimeout(onChange, DEBOUNCE_MS, relative(cwd, path));
  });
  await new Promise<void>((ready) => watcher.on("error", () => {}).once("ready", ready));
  return () => {
    clearTimeout(timer);
    return watcher.close();
  };
}

/**
 * Treats any error as "not a file". The function's arguments need not be paths at all, so `statSync` can fail
 * in many ways, such as on a name that is too long.
 */
function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
