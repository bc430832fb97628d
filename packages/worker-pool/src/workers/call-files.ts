// With the file interface, the function reads each call from a request file and writes its reply to a
// response file. Small files use synchronous I/O, which is faster for them than Node's thread pool.
import {
  closeSync,
  constants,
  fstatSync,
  lchownSync,
  openSync,
  read,
  readSync,
  writeFileSync,
} from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { type JsonChunks, replyTooLargeError } from "@shimmy/protocol/internal";
import { type PrivateFolder, SMALL_FILE_BYTES } from "../process/private-folder.ts";

/** The paths of one call's request file and response file. */
export interface CallFiles {
  readonly request: string;
  readonly response: string;
}

const NEWLINE = Buffer.from("\n");
const EMPTY = Buffer.alloc(0);

/**
 * Writes the request file, and an empty response file because some functions expect it to exist. `owner` is
 * the user id that the function runs as, if that is not shimmy's.
 */
export async function writeRequest(
  folder: PrivateFolder,
  message: JsonChunks,
  owner?: number,
): Promise<CallFiles> {
  const files = { request: join(folder.path, "request.json"), response: join(folder.path, "response.json") };
  const bytes = Buffer.concat([...message, NEWLINE]);
  // Another process that runs as the folder's owner could have put a symbolic link at either path. The flag
  // "wx" fails if the path exists, so such a link is never followed.
  await (bytes.length > SMALL_FILE_BYTES ? writeFile : writeFileSync)(files.request, bytes, { flag: "wx" });
  closeSync(openSync(files.response, "wx"));
  if (owner !== undefined) for (const file of Object.values(files)) lchownSync(file, owner, owner);
  return files;
}

/**
 * Reads the response file, and throws if it is larger than `maxBytes`. Returns an empty buffer if the file is
 * empty, cannot be opened or is no longer a regular file.
 */
export async function readResponse({ response }: CallFiles, maxBytes: number): Promise<Buffer> {
  let fd: number;
  try {
    // The function may have replaced the file. Without O_NONBLOCK, opening a FIFO would hang shimmy. Without
    // O_NOFOLLOW, a symbolic link could make shimmy read a file outside the sandbox.
    fd = openSync(response, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW);
  } catch {
    return EMPTY;
  }
  try {
    const stats = fstatSync(fd);
    if (!stats.isFile()) return EMPTY;
    if (stats.size > maxBytes) throw replyTooLargeError(maxBytes);
    return await readUpTo(fd, stats.size);
  } finally {
    closeSync(fd);
  }
}

async function readUpTo(fd: number, size: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafe(size);
  let filled = 0;
  while (filled < size) {
    const args = [fd, bytes, filled, size - filled, filled] as const;
    const bytesRead =
      size > SMALL_FILE_BYTES ? (await promisify(read)(...args)).bytesRead : readSync(...args);
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return bytes.subarray(0, filled);
}
