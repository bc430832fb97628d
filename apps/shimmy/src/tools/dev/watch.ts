import { basename, dirname, relative, resolve } from "node:path";
import { watch } from "chokidar";
import type { FunctionFiles } from "./function-files.ts";

/** Matches the names of hidden entries, dependencies, build output, caches, logs, and temporary files. */
const IGNORED_NAMES =
  /^\.|^(node_modules|__pycache__|venv|site-packages|target|caches?|logs?|tmp)$|\.(log|pyc|tmp|swp|sock|pid)$|~$/i;
/** An editor may save a file in several steps. This delay combines those steps into one `onChange` call. */
const DEBOUNCE_MS = 100;
/** How many levels of subfolders are watched. */
const MAX_DEPTH = 6;
const POLL_MS = 150;
const MAX_POLLED_FILES = 2000;

const NOTICES = {
  own: "changed while the function ran, so shimmy assumes that the function wrote it. If you edited the file, save it again",
  unused: "changed, but shimmy has not seen the function load it. To reload the function, save its main file",
};

interface WatchCallbacks {
  /** Whether the function may have just written a file. */
  isFunctionBusy(): boolean;
  /** Reports the last of a burst of changes. `file` is relative to the function's working directory. */
  onChange(file: string): void;
  /** Explains why a change caused no restart, in case the user expected one. It is not repeated for a file. */
  onIgnoredChange(message: string): void;
}

/**
 * Watches the function's working directory and its scripts' folders. The files that are known to matter are
 * also polled, because they may be anywhere, have any name, or not exist yet. Resolves to a callback that
 * stops watching.
 */
export async function watchFiles(
  files: FunctionFiles,
  { isFunctionBusy, onChange, onIgnoredChange }: WatchCallbacks,
): Promise<() => Promise<void>> {
  const { cwd, scripts, configured } = files;
  const explainedFiles = new Set<string>();
  let timer: NodeJS.Timeout | undefined;

  function check(path: string, isAdded = false): void {
    const verdict = files.check(path, isFunctionBusy(), isAdded);
    if (verdict === "restart") {
      explainedFiles.delete(path);
      clearTimeout(timer);
      timer = setTimeout(() => {
        files.reset();
        onChange(relative(cwd, path));
      }, DEBOUNCE_MS);
    } else if (verdict !== "ignore" && !explainedFiles.has(path)) {
      explainedFiles.add(path);
      onIgnoredChange(`${relative(cwd, path)} ${NOTICES[verdict]}`);
    }
  }

  const roots = [cwd, ...scripts.map(dirname).filter((folder) => relative(cwd, folder).startsWith(".."))];
  // A root, a configured file and the folders above that file are watched even if IGNORED_NAMES matches them.
  const isAlwaysWatched = (path: string) =>
    roots.includes(path) || configured.some((file) => !relative(path, file).startsWith(".."));
  const watcher = watch(roots, {
    ignoreInitial: true,
    ignorePermissionErrors: true,
    followSymlinks: false,
    depth: MAX_DEPTH,
    ignored: (path) => IGNORED_NAMES.test(basename(path)) && !isAlwaysWatched(resolve(path)),
  });
  watcher.on("all", (event, path) => {
    if (!event.endsWith("Dir")) check(path, event === "add");
  });
  const poller = setInterval(() => {
    for (const path of files.knownFiles().slice(0, MAX_POLLED_FILES)) check(path);
  }, POLL_MS);
  // The empty listener prevents a watcher error from becoming an uncaught exception.
  await new Promise<void>((ready) => watcher.on("error", () => {}).once("ready", ready));
  return () => {
    clearTimeout(timer);
    clearInterval(poller);
    return watcher.close();
  };
}
