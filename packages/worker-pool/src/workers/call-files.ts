// For a small file, a call to the system is quicker than the hop to a thread that would make it.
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
import { type JsonPieces, replyTooLarge } from "@shimmy/protocol";
import { type PrivateFolder, SMALL_FILE_BYTES } from "./private-folder.ts";

export interface CallFiles {
  readonly request: string;
  readonly response: string;
}

const NEWLINE = Buffer.from("\n");
const NOTHING = Buffer.alloc(0);

/** The response file exists from the start: some functions open it without creating it. */
export async function writeRequest(
  folder: PrivateFolder,
  message: JsonPieces,
  owner?: number,
): Promise<CallFiles> {
  const files = { request: join(folder.path, "request.json"), response: join(folder.path, "response.json") };
  const bytes = Buffer.concat([...message, NEWLINE]);
  // "wx" follows no link, which another process of the folder's owner could have put there.
  await (bytes.length > SMALL_FILE_BYTES ? writeFile : writeFileSync)(files.request, bytes, { flag: "wx" });
  closeSync(openSync(files.response, "wx"));
  if (owner !== undefined) for (const file of Object.values(files)) lchownSync(file, owner, owner);
  return files;
}

/** Empty if the function wrote nothing, or left something other than a file there. */
export async function readResponse({ response }: CallFiles, maxBytes: number): Promise<Buffer> {
  let file: number;
  try {
    // A FIFO in the file's place would hang shimmy, and a link would have it read what a sandbox hides.
    file = openSync(response, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW);
  } catch {
    return NOTHING;
  }
  try {
    const stats = fstatSync(file);
    if (!stats.isFile()) return NOTHING;
    if (stats.size > maxBytes) throw replyTooLarge(maxBytes);
    return await readUpTo(file, stats.size);
  } finally {
    closeSync(file);
  }
}

async function readUpTo(file: number, size: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafe(size);
  let filled = 0;
  while (filled < size) {
    const place = [file, bytes, filled, size - filled, filled] as const;
    const more = size > SMALL_FILE_BYTES ? (await promisify(read)(...place)).bytesRead : readSync(...place);
    if (more === 0) break;
    filled += more;
  }
  return bytes.subarray(0, filled);
}
