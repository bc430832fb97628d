// What runs on the thread. A message's memory moves here and back, and is never copied.
import {
  type Command,
  type ErrorCode,
  type ErrorDetails,
  type Reply,
  readReply,
  readRequest,
  ShimmyError,
} from "@shimmy/protocol";
import { move, transferableSymbol, valueSymbol } from "piscina";

export type Task =
  | { kind: "request"; command: Command; bytes: Uint8Array; charset: string | undefined }
  | ({ kind: "reply"; command: Command } & Reply);

export type Outcome = { value: unknown } | { code: ErrorCode; message: string; details: ErrorDetails };

/** Smaller pieces are copied, since they may be constants that the next task needs too. */
const MOVE_BYTES = 64 * 1024;

export default function run(task: Task): unknown {
  const outcome = attempt(task);
  const memory = [...largeMemoryIn(outcome, new Set())];
  return move({ [transferableSymbol]: memory, [valueSymbol]: outcome } as never);
}

function attempt(task: Task): Outcome {
  try {
    const { kind, command, bytes } = task;
    // A Buffer searches for the end of a long string much faster than a plain array of bytes.
    const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    if (kind === "request") return { value: readRequest(command, buffer, task.charset) };
    return { value: readReply(command, { ...task, bytes: buffer }) };
  } catch (error) {
    if (!(error instanceof ShimmyError)) throw error;
    return { code: error.code, message: error.message, details: error.details };
  }
}

function largeMemoryIn(value: unknown, found: Set<ArrayBufferLike>): Set<ArrayBufferLike> {
  if (value instanceof Uint8Array) {
    if (value.buffer.byteLength > MOVE_BYTES) found.add(value.buffer);
  } else if (typeof value === "object" && value !== null) {
    for (const member of value instanceof Map ? value.values() : Object.values(value))
      largeMemoryIn(member, found);
  }
  return found;
}
