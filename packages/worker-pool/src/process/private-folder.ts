// This module uses synchronous file calls, because small operations are faster without Node's thread pool.
// Only a recursive removal, which may take a long time, is asynchronous.
import {
  chmodSync,
  chownSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  promises,
  realpathSync,
  rmdirSync,
  unlinkSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

/** Up to this size a file takes no longer to write, read or remove than an empty one. */
export const SMALL_FILE_BYTES = 64 * 1024;

const parentFolder = () => resolve(tmpdir(), "shimmy");

/** A folder for one process, below `shimmy/` in the temporary directory. */
export class PrivateFolder {
  readonly path: string;

  /** Removes `shimmy/` itself, unless it still holds folders, such as those of another shimmy process. */
  static removeParent(): void {
    try {
      rmdirSync(parentFolder());
    } catch {}
  }

  /**
   * Creates the folder, with a name that starts with `purpose`. If the process runs as a different user from
   * shimmy, `owner` is that user's ID, which is also used as the group ID.
   */
  constructor(purpose: string, owner?: number) {
    const path = makeFolder(join(parentFolder(), `${purpose}-`));
    if (owner !== undefined) chownSync(path, owner, owner);
    // Symbolic links in the path are resolved, because they may not exist inside a sandbox.
    this.path = realpathSync.native(path);
  }

  /**
   * Removes the folder and its contents. `knownFiles` lists the full paths of the files that the caller
   * expects. If the folder holds exactly those files and all are small, the slower recursive removal is
   * skipped.
   */
  async remove(knownFiles: readonly string[] = []): Promise<void> {
    try {
      // The evaluation function may have replaced the folder with a symbolic link. Following that link would
      // delete files elsewhere.
      if (lstatSync(this.path).isDirectory())
        for (const file of knownFiles) if (lstatSync(file).size <= SMALL_FILE_BYTES) unlinkSync(file);
      rmdirSync(this.path);
    } catch {
      await promises.rm(this.path, { recursive: true, force: true, maxRetries: 3 });
    }
  }
}

function makeFolder(prefix: string): string {
  try {
    return mkdtempSync(prefix);
  } catch {
    // The parent folder may not exist yet. It gets the same mode as /tmp (writable by all, and sticky), so
    // that other users' shimmy processes can share it.
    if (mkdirSync(parentFolder(), { recursive: true })) chmodSync(parentFolder(), 0o1777);
    return mkdtempSync(prefix);
  }
}
