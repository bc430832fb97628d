import type { Writable } from "node:stream";
import { byteLength, type JsonChunks } from "@shimmy/protocol/internal";
import type { Framing } from "../transport.ts";

const NEWLINE = Buffer.from("\n");
const ESCAPES: Record<string, string> = {
  "\xc2\x85": "\\u0085",
  "\xe2\x80\xa8": "\\u2028",
  "\xe2\x80\xa9": "\\u2029",
};
/** Below this size one copy is cheaper than a vectored write. */
const COPY_BYTES = 64 * 1024;

/** U+0085, U+2028 and U+2029 in UTF-8, one character for each byte. Some line readers end a line at these. */
const LINE_SEPARATORS = /\xc2\x85|\xe2\x80[\xa8\xa9]/g;

/** The message as one line. JSON allows the separators only inside strings, where an escape means the same. */
export function asLine(message: JsonChunks): JsonChunks {
  return [...message.map(escapeLineSeparators), NEWLINE];
}

/** Looks for the separators' last bytes. Buffer's search is many times faster than Uint8Array's. */
function mayHaveSeparator(piece: Uint8Array): boolean {
  const bytes = piece.length > COPY_BYTES ? Buffer.from(piece.buffer, piece.byteOffset, piece.length) : piece;
  return bytes.includes(0x85) || bytes.includes(0xa8) || bytes.includes(0xa9);
}

function escapeLineSeparators(piece: Uint8Array): Uint8Array {
  if (!mayHaveSeparator(piece)) return piece;
  const text = Buffer.from(piece.buffer, piece.byteOffset, piece.length).toString("latin1");
  return Buffer.from(
    text.replace(LINE_SEPARATORS, (bytes) => ESCAPES[bytes] as string),
    "latin1",
  );
}

/** Sends a message in one write. Returns false if nothing was sent because the other end is closed. */
export function writeMessage(stream: Writable, framing: Framing, message: JsonChunks): boolean {
  if (!stream.writable) return false;
  const length = byteLength(message);
  const pieces =
    framing === "header"
      ? [Buffer.from(`Content-Length: ${length}\r\n\r\n`, "latin1"), ...message]
      : asLine(message);
  if (length < COPY_BYTES) {
    stream.write(Buffer.concat(pieces));
  } else {
    stream.cork();
    for (const piece of pieces) stream.write(piece);
    stream.uncork();
  }
  return !stream.errored;
}
