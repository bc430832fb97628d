// The function version says which code gave a mark.
import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Settings } from "../settings/settings.ts";
import { hashSources, isCodeFile, type Sources } from "./source-hash.ts";

/** A function that writes source files into its own folder would otherwise cause a warning for each worker. */
const MAX_WARNINGS = 10;

/** Returns the version that the operator has chosen, or else the files from which to compute one. */
export function versionSource(settings: Settings): string | Sources {
  const { resolvedHandler: handler, command, arg: args } = settings;
  if (settings["function-version"]) return settings["function-version"];
  if (handler?.file) return { files: [handler.file], folder: dirname(handler.file) };

  const inCwd = (path: string) => resolve(settings.cwd || ".", path);
  const files = [command, ...args].filter(isCodeFile).map(inCwd);
  // `python -m app.main` names the package `app`, or a single file if there is no dot.
  const module = handler?.module ?? (args.includes("-m") ? args[args.indexOf("-m") + 1] : undefined);
  const [top = ""] = module?.split(".") ?? [];
  if (!/^\w+$/.test(top)) return { files };
  return existsSync(inCwd(top)) ? { files, folder: inCwd(top) } : { files: [...files, inCwd(`${top}.py`)] };
}

/** Follows the version of one running function, whose files may be edited while it runs. */
export class FunctionVersion {
  /** The version that was read most recently. It is undefined if the function has no known source file. */
  current: string | undefined;
  /** Resolves to the version with which the function started. */
  readonly initial: Promise<string | undefined>;
  readonly #source: string | Sources;
  readonly #report: (level: "warning" | "notice", message: string) => void;
  readonly #seen = new Set<string>();

  constructor(source: string | Sources, report: (level: "warning" | "notice", message: string) => void) {
    this.#source = source;
    this.#report = report;
    this.initial = this.read();
  }

  /** Call this whenever a process loads the function's code. */
  readonly read = async (): Promise<string | undefined> => {
    const { hash: version, isComplete } =
      typeof this.#source === "string"
        ? { hash: this.#source, isComplete: true }
        : await hashSources(this.#source);
    if (version && !this.#seen.has(version) && this.#seen.size <= MAX_WARNINGS) {
      if (this.#seen.size > 0) {
        const change = `the function's code has changed from version ${this.current} to ${version}`;
        this.#report("warning", `${change}, so two versions may be marking at once; restart shimmy`);
      } else if (!isComplete) {
        const problem = "the function's folder is too large for its version to cover every file";
        this.#report("notice", `${problem}; consider setting FUNCTION_VERSION`);
      }
      this.#seen.add(version);
    }
    this.current = version ?? this.current;
    return version;
  };
}
