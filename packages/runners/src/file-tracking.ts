// Under `shimmy dev`, a runner appends a line of JSON to a report file just before the handler uses a file.
// A file is used instead of a message, so that the report is complete even if the handler hangs or crashes.
import { statSync } from "node:fs";
import type { Handler } from "./handler.ts";
import { PYTHON_FILE_TRACKER } from "./python/sources.ts";

export const REPORT_VARIABLE = "SHIMMY_FILE_REPORT";

/** `list` means that the handler listed a folder. A `read` of a file that does not exist is reported too. */
export type FileAction = "read" | "write" | "list";

/**
 * A line of the report. Each runner begins with `start`. `spawn` means that the handler started a program,
 * whose writes are not reported. `path` is absolute.
 */
export type FileRecord =
  [action: "start"] | [action: "spawn"] | [action: FileAction, path: string, version: string];

/** Returns the variables that make a handler's runner append to `reportFile`, which must exist. */
export function fileTrackingVariables({ language }: Handler, reportFile: string): [string, string][] {
  const report: [string, string] = [REPORT_VARIABLE, reportFile];
  return language === "python" ? [report, ["SHIMMY_FILE_TRACKER", PYTHON_FILE_TRACKER]] : [report];
}

/**
 * Returns text that changes whenever the file does, or "" if it is not a regular file. `version_of` in
 * file_tracker.py returns the same text.
 */
export function fileVersion(path: string): string {
  try {
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
    return stats?.isFile() ? `${stats.mtimeNs}:${stats.size}` : "";
  } catch {
    return "";
  }
}
