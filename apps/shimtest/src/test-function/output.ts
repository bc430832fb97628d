// The test function's output other than its replies: printed text and progress events.
import type { CallOptions } from "./behaviour.ts";

/** The size of Python's stdout buffer. This module can imitate that buffering. */
const BUFFER_BYTES = 8192;
/** A flood is a large amount of filler output. It is written in chunks of this size. */
const FLOOD_CHUNK_BYTES = 64 * 1024;

/** Text for stdout that has not been flushed yet. It carries over from one call to the next. */
let buffered = "";

/** Writes to a standard stream, and resolves once the data has been flushed. */
export function write(stream: "stdout" | "stderr", text: string | Buffer): Promise<unknown> {
  return new Promise((resolve) => process[stream].write(text, resolve));
}

/**
 * Prints the output that a call's options ask for. With `isBuffered`, the `stdout` text is written only in
 * full blocks of `BUFFER_BYTES`.
 */
export async function print({ stdout, stderr, flood }: CallOptions, isBuffered: boolean): Promise<void> {
  if (stderr) await write("stderr", stderr);
  buffered += stdout ?? "";
  const length = isBuffered ? buffered.length - (buffered.length % BUFFER_BYTES) : buffered.length;
  if (length > 0) await write("stdout", buffered.slice(0, length));
  buffered = buffered.slice(length);
  if (!flood) return;
  // The filler is `{`, because that character looks like the start of a reply. `flood.lineBytes` is the line
  // length in bytes. If that length exceeds one chunk, the flood has no newlines.
  const line = flood.lineBytes > FLOOD_CHUNK_BYTES ? "{" : `${"{".repeat(flood.lineBytes - 1)}\n`;
  const chunk = Buffer.alloc(FLOOD_CHUNK_BYTES, line);
  for (let remaining = flood.bytes; remaining > 0; remaining -= chunk.length)
    await write(flood.stream, chunk);
}

/** Posts a progress event to the program under test, if the program provided a URL. Failures are ignored. */
export async function postProgress(message: string): Promise<void> {
  const url = process.env.EVAL_PROGRESS_URL;
  if (!url) return;
  // The module is imported lazily to keep start-up fast, because most workers never post progress.
  const { request } = await import("node:http");
  await new Promise((resolve) => {
    request(url, { method: "POST" }, (incoming) => incoming.resume().once("close", resolve))
      .on("error", resolve)
      .end(JSON.stringify({ message }));
  });
}
