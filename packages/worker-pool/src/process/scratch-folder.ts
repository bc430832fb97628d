// A worker may create a scratch folder, whose path is a prefix followed by the worker's id. A worker that is
// killed cannot clean up, so shimmy removes the folder. `shimmy_eval.run_program` keeps its runs there.
import { execFile } from "node:child_process";
import { existsSync, promises, rmdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { hasProc } from "./proc.ts";

const NAME_PREFIX = "shimmy-scratch-";
const REMOVAL_TIMEOUT_MS = 30_000;

const pathPrefix = () => resolve(tmpdir(), NAME_PREFIX);

/** The variable that tells a worker the prefix. */
export const scratchVariable = (): Record<string, string> =>
  hasProc ? { SHIMMY_SCRATCH_PREFIX: pathPrefix() } : {};

/** Call this when the worker and its descendants have ended. It never rejects. */
export async function removeScratchFolder(workerId: string): Promise<void> {
  if (hasProc) await remove(pathPrefix() + workerId);
}

/** Removes the folder of every worker whose id starts with `workerIdPrefix`. */
export async function removeScratchFolders(workerIdPrefix: string): Promise<void> {
  for (const name of await promises.readdir(tmpdir()).catch(() => []))
    if (name.startsWith(NAME_PREFIX + workerIdPrefix)) await remove(join(tmpdir(), name));
}

async function remove(folder: string): Promise<void> {
  if (!existsSync(folder)) return;
  try {
    // The folder is empty unless the worker was killed during a run.
    rmdirSync(folder);
  } catch {
    await promises.rm(folder, { recursive: true, force: true }).catch(() => removeWithShell(folder));
  }
}

/** Node cannot remove folders that are unreadable or very deeply nested, and a student's program can make both. */
async function removeWithShell(folder: string): Promise<void> {
  const args = ["-c", '[ -L "$0" ] || chmod -R u+rwx "$0"; rm -rf "$0"', folder];
  await new Promise((done) => execFile("/bin/sh", args, { timeout: REMOVAL_TIMEOUT_MS }, done)).catch(
    () => {},
  );
}
