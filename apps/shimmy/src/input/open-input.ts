import { open } from "node:fs/promises";
import type { Readable } from "node:stream";
import { UsageError } from "../usage-error.ts";

/** Opens a file, or stdin for `-`. The size is known only for a regular file. */
export async function openInput(file: string): Promise<{ stream: Readable; size?: number }> {
  if (file === "-") return { stream: process.stdin };
  try {
    const handle = await open(file);
    const stats = await handle.stat();
    if (stats.isDirectory()) throw new Error("it is a folder");
    return { stream: handle.createReadStream(), size: stats.isFile() ? stats.size : undefined };
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new UsageError(
      `${JSON.stringify(file)} cannot be read: ${code === "ENOENT" ? "there is no such file" : message}`,
      { cause: error },
    );
  }
}

/** Reads a whole file, or stdin for `-`. Resolves to undefined if it has more than `maxBytes`. */
export async function readInput(file: string, maxBytes: number): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of (await openInput(file)).stream) {
    size += chunk.length;
    if (size > maxBytes) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
