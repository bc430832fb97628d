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
