import { constants } from "node:fs";
import { lchown, open, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { type JsonPieces, replyTooLarge } from "@shimmy/protocol";
import type { PrivateFolder } from "./private-folder.ts";

export interface CallFiles {
  readonly request: string;
  readonly response: string;
}

/** The response file exists from the start: some functions open it without creating it. */
export async function writeRequest(
  folder: PrivateFolder,
  message: JsonPieces,
  owner?: number,
): Promise<CallFiles> {
  const files = { request: join(folder.path, "request.json"), response: join(folder.path, "response.json") };
  // "wx" follows no link, which another process of the folder's owner could have put there.
  await writeFile(files.request, Buffer.concat([...message, Buffer.from("\n")]), { flag: "wx" });
  await writeFile(files.response, "", { flag: "wx" });
  if (owner !== undefined) for (const file of Object.values(files)) await lchown(file, owner, owner);
  return files;
}

/** Empty if the function wrote nothing, or left something other than a file there. */
export async function readResponse({ response }: CallFiles, maxBytes: number): Promise<Buffer> {
  // A FIFO in the file's place would hang shimmy, and a link would have it read what a sandbox hides.
  const flags = constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW;
  const file = await open(response, flags).catch(() => undefined);
  try {
    const stats = await file?.stat();
    if (!file || !stats?.isFile()) return Buffer.alloc(0);
    if (stats.size > maxBytes) throw replyTooLarge(maxBytes);
    return await file.readFile();
  } finally {
    await file?.close();
  }
}
