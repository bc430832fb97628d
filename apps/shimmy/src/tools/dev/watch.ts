import { statSync } from "node:fs";
import { basename, dirname, relative, resolve } from "node:path";
import { watch } from "chokidar";
import type { Settings } from "../../settings/settings.ts";
import { defaultTestFile } from "../test/test-file.ts";

/** Matches the names of hidden entries, dependencies, build output, caches, logs, and temporary files. */
const IGNORED_NAMES =
  /^\.|^(node_modules|__pycache__|venv|site-packages|target|caches?|logs?|tmp)$|\.(log|pyc|tmp|swp|sock|pid)$|~$/i;
const SOURCE_FILE = /\.(py|[cm]?[jt]s|p[lm]|rb|r|jl|wls?|m|lean|sh|php|lua|jar)$/i;
/** An editor may save a file in several steps. This delay combines those steps into one `onChange` call. */
const DEBOUNCE_MS = 100;
/** How many levels of subfolders are watched. */
const MAX_DEPTH = 6;

interface WatchCallbacks {
  /**
   * While this returns true, changes are ignored, because the evaluation function probably made them itself.
   * Changes to source code and to files that are named in the settings are never ignored for this reason.
   */
  isFunctionBusy(): boolean;
  /** Reports the last of a burst of changes. `file` is relative to the function's working directory. */
  onChange(file: string): void;
  /**
   * Reports a change that was ignored because the function was busy, in case the change was really the
   * user's edit. Each file is reported only once.
   */
  onIgnoredChange(file: string): void;
}

/**
 * Watches the evaluation function's working directory, its scripts and the params schema. Resolves to a
 * callback that stops watching.
 */
export async function watchFiles(
  settings: Settings,
  { isFunctionBusy, onChange, onIgnoredChange }: WatchCallbacks,
): Promise<() => Promise<void>> {
  const cwd = resolve(settings.cwd || ".");
  // The scripts are the `--handler` file and any argument that names a file, as in `python main.py`.
  const scripts = [...settings.arg, settings.resolvedHandler?.file ?? []]
    .flat()
    .map((arg) => resolve(cwd, arg))
    .filter(isFile);
  const schema = settings["params-schema"] ? [resolve(settings["params-schema"])] : [];
  const configuredFiles = [...scripts, ...schema, ...[resolve(cwd, settings.command)].filter(isFile)];
  const foldersOutsideCwd = scripts.map(dirname).filter((folder) => relative(cwd, folder).startsWith(".."));
  const roots = [cwd, ...foldersOutsideCwd, ...schema];

  const reportedAsIgnored = new Set<string>();
  let timer: NodeJS.Timeout | undefined;
  // A root, a configured file and the folders above that file are watched even if IGNORED_NAMES matches them.
  const isAlwaysWatched = (path: string) =>
    roots.includes(path) || configuredFiles.some((file) => !relative(path, file).startsWith(".."));
  const watcher = watch(roots, {
    ignoreInitial: true,
    ignorePermissionErrors: true,
    followSymlinks: false,
    depth: MAX_DEPTH,
    ignored: (path) => IGNORED_NAMES.test(basename(path)) && !isAlwaysWatched(resolve(path)),
  });
  watcher.on("all", (event, path) => {
    // The test file is not part of the function. The playground's "Save as test" button writes to that file,
    // which must not cause a restart.
    if (event.endsWith("Dir") || path === resolve(defaultTestFile(settings))) return;
    if (!SOURCE_FILE.test(path) && !configuredFiles.includes(path) && isFunctionBusy()) {
      if (!reportedAsIgnored.has(path)) onIgnoredChange(relative(cwd, path));
      reportedAsIgnored.add(path);
      return;
    }
    clearTimeout(timer);
    timer = setTimeout(onChange, DEBOUNCE_MS, relative(cwd, path));
  });
  // The empty listener prevents a watcher error from becoming an uncaught exception.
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
