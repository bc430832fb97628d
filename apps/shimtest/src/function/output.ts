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

export async function postProgress(message: string): Promise<void> {
  const url = process.env.EVAL_PROGRESS_URL;
  if (!url) return;
  // Loaded only here, since most of this function's processes live for one call.
  const { request } = await import("node:http");
  await new Promise((resolve) => {
    request(url, { method: "POST" }, (response) => response.resume().once("close", resolve))
      .on("error", resolve)
      .end(JSON.stringify({ message }));
  });
}
