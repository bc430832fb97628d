import { statSync } from "node:fs";
import { basename, dirname, relative, resolve } from "node:path";
import { watch } from "chokidar";
import type { Settings } from "../../settings/settings.ts";

const NEVER =
  /^\.|^(node_modules|__pycache__|venv|site-packages|target|caches?|logs?|tmp)$|\.(log|pyc|tmp|swp|sock|pid)$|~$/i;
const SOURCE = /\.(py|[cm]?[jt]s|p[lm]|rb|r|jl|wls?|m|lean|sh|php|lua|jar)$/i;
/** An editor saves in several steps. */
const SETTLE_MS = 100;
const DEPTH = 6;

interface Watcher {
  /** Any file but source code that changes while this is true is taken for the function's own cache or log. */
  isRunning(): boolean;
  onChange(file: string): void;
  /** Called once for each such file, since it may have been the author who changed it. */
  onPassedOver(file: string): void;
}

export async function watchFiles(settings: Settings, { isRunning, onChange, onPassedOver }: Watcher) {
  const cwd = resolve(settings.cwd || ".");
  const isFile = (path: string) =>
    !path.includes("\0") && path.length < 256 && statSync(path, { throwIfNoEntry: false })?.isFile();
  const scripts = settings.arg.map((arg) => resolve(cwd, arg)).filter(isFile);
  const schema = settings["params-schema"] ? [resolve(settings["params-schema"])] : [];
  const named = [...scripts, ...schema, ...[resolve(cwd, settings.command)].filter(isFile)];
  const outside = scripts.map(dirname).filter((folder) => relative(cwd, folder).startsWith(".."));
  const roots = [cwd, ...outside, ...schema];

  const passedOver = new Set<string>();
  let timer: NodeJS.Timeout | undefined;
  const leadsToNamed = (path: string) =>
    roots.includes(path) || named.some((file) => !relative(path, file).startsWith(".."));
  const watcher = watch(roots, {
    ignoreInitial: true,
    ignorePermissionErrors: true,
    followSymlinks: false,
    depth: DEPTH,
    ignored: (path) => NEVER.test(basename(path)) && !leadsToNamed(resolve(path)),
  });
  watcher.on("all", (event, path) => {
    if (event.endsWith("Dir")) return;
    if (!SOURCE.test(path) && !named.includes(path) && isRunning()) {
      if (!passedOver.has(path)) onPassedOver(relative(cwd, path));
      passedOver.add(path);
      return;
    }
    clearTimeout(timer);
    timer = setTimeout(onChange, SETTLE_MS, relative(cwd, path));
  });
  await new Promise<void>((ready) => watcher.on("error", () => {}).once("ready", ready));
  return () => {
    clearTimeout(timer);
    return watcher.close();
  };
}
