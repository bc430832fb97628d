// Synchronous, but for removing what may be large: each of these calls is quicker than a hop to a thread.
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

const parent = () => resolve(tmpdir(), "shimmy");

/** A folder for one process, below `shimmy/` in the temporary directory. */
export class PrivateFolder {
  readonly path: string;

  /** Leaves the shared folder alone while another shimmy has folders in it. */
  static removeParent(): void {
    try {
      rmdirSync(parent());
    } catch {}
  }

  /** `owner` is the user that the process runs as, if that is not shimmy's. */
  constructor(purpose: string, owner?: number) {
    const path = makeFolder(join(parent(), `${purpose}-`));
    if (owner !== undefined) chownSync(path, owner, owner);
    // A sandbox may lack the links on the way.
    this.path = realpathSync.native(path);
  }

  /** It is quick if the folder holds just these files, and they are small. */
  async remove(expected: readonly string[] = []): Promise<void> {
    try {
      // Its owner may have put a link to another folder in its place.
      if (lstatSync(this.path).isDirectory())
        for (const file of expected) if (lstatSync(file).size <= SMALL_FILE_BYTES) unlinkSync(file);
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
    // Like the temporary directory itself, so that other users' shimmies can share it.
    if (mkdirSync(parent(), { recursive: true })) chmodSync(parent(), 0o1777);
    return mkdtempSync(prefix);
  }
}
