// With the file interface, the function reads each call from a request file and writes its reply to a response
// file. Small files use synchronous I/O, which is faster than Node's thread pool.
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

/** The paths of the two files. */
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
  // "wx" does not follow a symbolic link, which another process of the folder's owner could have put there.
  await (bytes.length > SMALL_FILE_BYTES ? writeFile : writeFileSync)(files.request, bytes, { flag: "wx" });
  closeSync(openSync(files.response, "wx"));
  if (owner !== undefined) for (const file of Object.values(files)) lchownSync(file, owner, owner);
  return files;
}

/** Returns no bytes if the function wrote nothing, or replaced the file with something else. */
export async function readResponse({ response }: CallFiles, maxBytes: number): Promise<Buffer> {
  let fd: number;
  try {
    // A FIFO in the file's place would hang shimmy, and a symbolic link could make it read a file outside the sandbox.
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
