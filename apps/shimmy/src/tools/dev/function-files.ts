// Decides which changes to files restart the function. A restart makes the playground evaluate again, so a
// restart for a file that the function writes on each call would repeat for ever.
import { existsSync, realpathSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileVersion } from "@shimmy/runners";
import type { PoolEvent } from "@shimmy/worker-pool";
import { isCodeFile } from "../../runtime/source-hash.ts";
import { defaultSchemaFiles } from "../../settings/handler.ts";
import type { Settings } from "../../settings/settings.ts";
import { defaultTestFile } from "../test/test-file.ts";
import { createFileReport, type FileReport } from "./file-report.ts";

/** These files change by themselves. */
const KERNEL_FILE = /^\/(proc|sys)\//;
/** A runner reports a write before it happens. A change within this time is taken to be that write. */
const WRITE_MS = 1000;
/** How long a busy handler is given to read a file that a program of its own may have just written. */
const READ_BACK_MS = 2000;
/**
 * A change while the function is busy may be the author's edit, or a write that no runner reported. A file
 * may cause only this many such restarts in a row. An edit is likely if a runner reports the function's
 * writes, or if the file has also changed while the function was idle.
 */
const BUSY_RESTARTS = { doubtful: 2, likelyEdit: 20 };

/** `own` means that the function seems to have made the change, and `unused` that it has not loaded the file. */
export type Verdict = "restart" | "own" | "unused" | "ignore";

/** What is known about the function's files. Every path is absolute. */
export class FunctionFiles {
  readonly cwd: string;
  /** The handler, and any of the function's arguments that names a file, as in `python main.py`. */
  readonly scripts: readonly string[];
  /** The files that the settings name or imply. They need not exist yet. */
  readonly configured: readonly string[];
  readonly #testFile: string;
  readonly #report: FileReport | undefined;
  /** Whether a runner reports the files that are used. A program that is not a handler has no runner. */
  #isReported = false;
  #hasFailedToStart = false;
  #hasSpawned = false;
  /** The files that the function has read or looked for since it started, with the version last read. */
  readonly #loaded = new Map<string, string>();
  readonly #listedFolders = new Set<string>();
  readonly #writtenAt = new Map<string, number>();
  /** The last version of each file that `check` has dealt with. */
  readonly #checkedVersions = new Map<string, string>();
  /** The files whose change will be checked again, with the time at which it was first seen. */
  readonly #postponedAt = new Map<string, number>();
  readonly #busyRestartsLeft = new Map<string, number>();

  constructor(settings: Settings) {
    const { resolvedHandler: handler } = settings;
    const cwd = resolve(settings.cwd || ".");
    // Runners report paths under the real working directory.
    this.cwd = existsSync(cwd) ? realpathSync(cwd) : cwd;
    const existingFiles = (...names: (string | undefined)[]) =>
      names.map((name = "") => resolve(this.cwd, name)).filter(fileVersion);
    this.scripts = existingFiles(...settings.arg, handler?.file);
    this.configured = [
      ...this.scripts,
      ...existingFiles(settings.command),
      ...[settings["params-schema"], settings.warmup].flatMap((file) => (file ? resolve(file) : [])),
      ...(handler ? defaultSchemaFiles(handler, this.cwd) : []),
      // The Python runner uses this file if it exists.
      ...(handler?.language === "python" && handler.file ? [join(dirname(handler.file), "preview.py")] : []),
    ];
    for (const path of this.configured) this.#checkedVersions.set(path, fileVersion(path));
    this.#testFile = resolve(defaultTestFile({ ...settings, cwd: this.cwd }));
    this.#report = handler && createFileReport(handler);
  }

  /** The environment variables that the function must be started with. */
  get variables(): [string, string][] {
    return this.#report?.variables ?? [];
  }

  /** Returns the files that are known to matter. They may be in any folder. */
  knownFiles(): string[] {
    this.#readReport();
    return [...this.configured, ...this.#loaded.keys()];
  }

  recordPoolEvent(event: PoolEvent): void {
    if (event.type === "worker-ready") this.#hasFailedToStart = false;
    if (event.type === "failure" && event.kind !== "call" && event.kind !== "idle")
      this.#hasFailedToStart = true;
  }

  /** Forgets what the function has loaded. Call this just before it restarts. */
  reset(): void {
    this.#readReport();
    this.#loaded.clear();
    this.#listedFolders.clear();
    this.#postponedAt.clear();
  }

  /**
   * Decides what to do about a file that may have changed. `isBusy` says whether the function is starting,
   * stopping or handling a request. `isAdded` says that the file has just appeared in its folder.
   */
  check(path: string, isBusy: boolean, isAdded = false): Verdict {
    const version = fileVersion(path);
    if (version === this.#checkedVersions.get(path)) return "ignore";
    const isNew = isAdded && !this.#checkedVersions.has(path);
    // A write is reported before it happens, so the report now has any write that made this version.
    this.#readReport();
    if (isBusy && this.#awaitsReadBack(path, version)) return "ignore";
    this.#checkedVersions.set(path, version);
    const wasBusy = this.#postponedAt.delete(path) || isBusy;
    return this.#judge(path, version, { isBusy: wasBusy, isAdded, isNew });
  }

  /**
   * Whether to postpone the decision. A handler may have another program write a file, and then read it. That
   * can be told from an edit only once the handler has read the new version.
   */
  #awaitsReadBack(path: string, version: string): boolean {
    if (!this.#hasSpawned || this.configured.includes(path)) return false;
    if (!this.#loaded.has(path) || this.#loaded.get(path) === version) return false;
    const postponedAt = this.#postponedAt.get(path) ?? performance.now();
    this.#postponedAt.set(path, postponedAt);
    return performance.now() - postponedAt < READ_BACK_MS;
  }

  #judge(
    path: string,
    version: string,
    { isBusy, isAdded, isNew }: Record<"isBusy" | "isAdded" | "isNew", boolean>,
  ): Verdict {
    // The playground's "Save as test" button writes to the test file.
    if (path === this.#testFile) return "ignore";

    const isConfigured = this.configured.includes(path);
    const isLoaded =
      isConfigured ||
      this.#loaded.has(path) ||
      ((isAdded || !version) && this.#listedFolders.has(dirname(path)));
    const writtenAt = this.#writtenAt.get(path);
    if (writtenAt !== undefined && (isBusy || !version || performance.now() - writtenAt < WRITE_MS))
      return isLoaded && version ? "own" : "ignore";
    // An argument that is not source code may name the function's output.
    if (isConfigured && (isCodeFile(path) || !this.scripts.includes(path))) return "restart";
    // After a failed start, the cause may be in any file.
    if (this.#isReported && !isLoaded && !this.#hasFailedToStart)
      return isBusy || !version ? "ignore" : "unused";
    if (!isBusy) {
      this.#busyRestartsLeft.set(path, BUSY_RESTARTS.likelyEdit);
      return "restart";
    }
    // A file that is deleted during a call is a temporary one, or is about to be replaced by an editor.
    if (!version) return "ignore";
    if (isNew && !this.#hasFailedToStart) this.#busyRestartsLeft.set(path, 0);
    return this.#mayBeAnEdit(path, version, isLoaded) ? "restart" : "own";
  }

  /** Whether to take a change that happened while the function was busy for the author's edit. */
  #mayBeAnEdit(path: string, version: string, isLoaded: boolean): boolean {
    if (!isLoaded && !isCodeFile(path)) return false;
    if (this.#hasSpawned && this.#loaded.get(path) === version && !this.#hasFailedToStart) return false;
    const restartsLeft =
      this.#busyRestartsLeft.get(path) ?? BUSY_RESTARTS[this.#isReported ? "likelyEdit" : "doubtful"];
    this.#busyRestartsLeft.set(path, restartsLeft - 1);
    return restartsLeft > 0;
  }

  #readReport(): void {
    for (const [action, path, version] of this.#report?.readNewRecords() ?? []) {
      if (action === "start") this.#isReported = true;
      else if (action === "spawn") this.#hasSpawned = true;
      else if (action === "write") this.#writtenAt.set(path, performance.now());
      else if (action === "list") this.#listedFolders.add(path);
      else if (!KERNEL_FILE.test(path)) {
        // Comparing with the version that was read catches an edit that came before the file was watched.
        if (!this.#loaded.has(path)) this.#checkedVersions.set(path, version);
        this.#loaded.set(path, version);
      }
    }
  }
}
