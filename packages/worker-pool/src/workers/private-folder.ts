import { chmod, chown, mkdir, mkdtemp, realpath, rm, rmdir } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const parent = () => resolve(tmpdir(), "shimmy");

/** A folder for one process, below `shimmy/` in the temporary directory. */
export class PrivateFolder {
  readonly path: string;

  /** `owner` is the user that the process runs as, if that is not shimmy's. */
  static async create(purpose: string, owner?: number): Promise<PrivateFolder> {
    const prefix = join(parent(), `${purpose}-`);
    const path = await mkdtemp(prefix).catch(async () => {
      // Like the temporary directory itself, so that other users' shimmies can share it.
      if (await mkdir(parent(), { recursive: true })) await chmod(parent(), 0o1777);
      return mkdtemp(prefix);
    });
    if (owner !== undefined) await chown(path, owner, owner);
    // A sandbox may lack the links on the way.
    return new PrivateFolder(await realpath(path));
  }

  /** Leaves the shared folder alone while another shimmy has folders in it. */
  static async removeParent(): Promise<void> {
    await rmdir(parent()).catch(() => {});
  }

  private constructor(path: string) {
    this.path = path;
  }

  remove(): Promise<void> {
    return rm(this.path, { recursive: true, force: true, maxRetries: 3 });
  }
}
