import type { Writable } from "node:stream";
import { byteLength, type JsonChunks } from "@shimmy/protocol/internal";
import type { Framing } from "../transport.ts";

const NEWLINE = Buffer.from("\n");
/** Below this size, copying a message into one buffer is cheaper than writing its chunks separately. */
const LARGE_MESSAGE_BYTES = 64 * 1024;

/**
 * Matches the UTF-8 bytes of U+0085, U+2028 and U+2029 in text that was decoded as Latin-1. Some languages
 * treat these characters as line breaks when they read lines.
 */
const LINE_SEPARATORS = /\xc2\x85|\xe2\x80[\xa8\xa9]/g;
const LINE_SEPARATOR_ESCAPES: Record<string, string> = {
  "\xc2\x85": "\\u0085",
  "\xe2\x80\xa8": "\\u2028",
  "\xe2\x80\xa9": "\\u2029",
};

/**
 * Returns the message as one line, with a final newline. Unicode line separators can occur only inside JSON
 * strings, so escaping them does not change the message's meaning.
 */
export function asLine(message: JsonChunks): JsonChunks {
  return [...message.map(escapeLineSeparators), NEWLINE];
}

/**
 * Whether the chunk contains a byte that ends one of the `LINE_SEPARATORS`. A large chunk is wrapped in a
 * Buffer, whose `includes` is many times faster than that of a Uint8Array.
 */
function mayHaveSeparator(chunk: Uint8Array): boolean {
  const bytes =
    chunk.length > LARGE_MESSAGE_BYTES ? Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length) : chunk;
  return bytes.includes(0x85) || bytes.includes(0xa8) || bytes.includes(0xa9);
}

function escapeLineSeparators(chunk: Uint8Array): Uint8Array {
  if (!mayHaveSeparator(chunk)) return chunk;
  // Latin-1 maps each byte to one character and back, so all other bytes stay unchanged.
  const text = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length).toString("latin1");
  return Buffer.from(
    text.replace(LINE_SEPARATORS, (bytes) => LINE_SEPARATOR_ESCAPES[bytes] as string),
    "latin1",
  );
}

/**
 * Sends a message in one write, either after a Content-Length header or as one line. Returns false if the
 * stream is closed or the write fails immediately.
 */
export function writeMessage(stream: Writable, framing: Framing, message: JsonChunks): boolean {
  if (!stream.writable) return false;
  const length = byteLength(message);
  const chunks =
    framing === "header"
      ? [Buffer.from(`Content-Length: ${length}\r\n\r\n`, "latin1"), ...message]
      : asLine(message);
  if (length < LARGE_MESSAGE_BYTES) {
    stream.write(Buffer.concat(chunks));
  } else {
    stream.cork();
    for (const chunk of chunks) stream.write(chunk);
    stream.uncork();
  }
  return !stream.errored;
}
