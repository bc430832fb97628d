import type { Writable } from "node:stream";
import { byteLength, type JsonPieces } from "@shimmy/protocol";
import type { Framing } from "../transport.ts";

const NEWLINE = Buffer.from("\n");
/** Below this size one copy is cheaper than a vectored write. */
const COPY_BYTES = 64 * 1024;

export function withNewline(message: JsonPieces): JsonPieces {
  return [...message, NEWLINE];
}

/** Sends a message in one write. False means that none of it left, since the other end is closed. */
export function writeMessage(stream: Writable, framing: Framing, message: JsonPieces): boolean {
  if (!stream.writable) return false;
  const length = byteLength(message);
  const pieces =
    framing === "header"
      ? [Buffer.from(`Content-Length: ${length}\r\n\r\n`, "latin1"), ...message]
      : withNewline(message);
  if (length < COPY_BYTES) {
    stream.write(Buffer.concat(pieces));
  } else {
    stream.cork();
    for (const piece of pieces) stream.write(piece);
    stream.uncork();
  }
  return !stream.errored;
}
