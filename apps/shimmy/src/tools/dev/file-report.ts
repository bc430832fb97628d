import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type FileRecord, fileTrackingVariables, type Handler } from "@shimmy/runners";

/** The temporary file to which a handler's runners report the files that the handler uses. */
export interface FileReport {
  /** The environment variables that turn the reporting on. */
  readonly variables: [string, string][];
  /** Returns the records that have been added since the last call. */
  readNewRecords(): FileRecord[];
}

/** Returns undefined if there is no writable temporary folder. The file is deleted when shimmy exits. */
export function createFileReport(handler: Handler): FileReport | undefined {
  let folder: string;
  try {
    folder = mkdtempSync(join(tmpdir(), "shimmy-dev-"));
  } catch {
    return undefined;
  }
  const file = join(folder, "files.jsonl");
  const fd = openSync(file, "w+");
  process.once("exit", () => {
    closeSync(fd);
    rmSync(folder, { recursive: true, force: true });
  });
  let unfinishedLine = Buffer.alloc(0);
  return {
    variables: fileTrackingVariables(handler, file),
    readNewRecords() {
      // With a descriptor, `readFileSync` continues from where it last stopped.
      const bytes = Buffer.concat([unfinishedLine, readFileSync(fd)]);
      const end = bytes.lastIndexOf("\n") + 1;
      unfinishedLine = bytes.subarray(end);
      return bytes.toString("utf8", 0, end).split("\n").slice(0, -1).flatMap(parseRecord);
    },
  };
}

/** A full disk or a limit on file size can cut a line short. */
function parseRecord(line: string): FileRecord[] {
  try {
    return [JSON.parse(line)];
  } catch {
    return [];
  }
}
