import type { Orders } from "./orders.ts";

const BUFFER_BYTES = 8192;
const FLOOD_CHUNK = 64 * 1024;

let buffered = "";

export function write(stream: "stdout" | "stderr", text: string | Buffer): Promise<unknown> {
  return new Promise((resolve) => process[stream].write(text, resolve));
}

/** Prints what a call was told to. */
export async function print({ stdout, stderr, flood }: Orders, buffers: boolean): Promise<void> {
  if (stderr) await write("stderr", stderr);
  buffered += stdout ?? "";
  const length = buffers ? buffered.length - (buffered.length % BUFFER_BYTES) : buffered.length;
  if (length > 0) await write("stdout", buffered.slice(0, length));
  buffered = buffered.slice(length);
  if (!flood) return;
  const line = flood.line > FLOOD_CHUNK ? "{" : `${"{".repeat(flood.line - 1)}\n`;
  const chunk = Buffer.alloc(FLOOD_CHUNK, line);
  for (let left = flood.bytes; left > 0; left -= chunk.length) await write(flood.stream, chunk);
}
