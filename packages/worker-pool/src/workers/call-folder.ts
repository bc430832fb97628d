import { constants } from "node:fs";
import { chmod, mkdir, mkdtemp, open, rm, rmdir, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { type JsonPieces, replyTooLarge } from "@shimmy/protocol";

const parent = () => resolve(tmpdir(), "shimmy");

/** The private folder that holds one call's request and response. */
export class CallFolder {
  readonly request: string;
  readonly response: string;
  readonly #path: string;

  static async create(): Promise<CallFolder> {
    const prefix = join(parent(), "call-");
    try {
      return new CallFolder(await mkdtemp(prefix));
    } catch {
      // Like the temporary directory itself, so that other users' shimmies can share it.
      if (await mkdir(parent(), { recursive: true })) await chmod(parent(), 0o1777);
      return new CallFolder(await mkdtemp(prefix));
    }
  }

  /** Leaves the shared folder alone while another shimmy has calls in it. */
  static async removeParent(): Promise<void> {
    await rmdir(parent()).catch(() => {});
  }

  private constructor(path: string) {
    this.#path = path;
    this.request = join(path, "request.json");
    this.response = join(path, "response.json");
  }

  /** The response file exists from the start: some functions open it without creating it. */
  async writeRequest(message: JsonPieces): Promise<void> {
    await writeFile(this.request, Buffer.concat([...message, Buffer.from("\n")]));
    await writeFile(this.response, "");
  }

  /** Empty if the function wrote nothing, or left something other than a file there. */
  async readResponse(maxBytes: number): Promise<Buffer> {
    // Without O_NONBLOCK, a FIFO in the file's place would hang shimmy.
    const file = await open(this.response, constants.O_RDONLY | constants.O_NONBLOCK).catch(() => undefined);
    try {
      const stats = await file?.stat();
      if (!file || !stats?.isFile()) return Buffer.alloc(0);
      if (stats.size > maxBytes) throw replyTooLarge(maxBytes);
      return await file.readFile();
    } finally {
      await file?.close();
    }
  }

  remove(): Promise<void> {
    return rm(this.#path, { recursive: true, force: true, maxRetries: 3 });
  }
}
