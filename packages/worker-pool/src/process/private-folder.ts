// This module uses synchronous file calls, which are faster than the thread pool, except for large removals.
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

  /** Removes `shimmy/` itself, unless another shimmy still has folders in it. */
  static removeParent(): void {
    try {
      rmdirSync(parentFolder());
    } catch {}
  }

  /** `owner` is the user that the process runs as, if that is not shimmy's. */
  constructor(purpose: string, owner?: number) {
    const path = makeFolder(join(parentFolder(), `${purpose}-`));
    if (owner !== undefined) chownSync(path, owner, owner);
    // Symbolic links in the path may not exist inside a sandbox.
    this.path = realpathSync.native(path);
  }

  /**
   * Removes the folder and its contents. If it holds only `knownFiles` (full paths), and they are small, a slower
   * recursive removal is avoided.
   */
  async remove(knownFiles: readonly string[] = []): Promise<void> {
    try {
      // The function may have replaced the folder with a symbolic link, to get files elsewhere deleted.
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
    // The parent folder may not exist yet. It gets the same mode as /tmp, so that other users' shimmy
    // processes can share it.
    if (mkdirSync(parentFolder(), { recursive: true })) chmodSync(parentFolder(), 0o1777);
    return mkdtempSync(prefix);
  }
}
