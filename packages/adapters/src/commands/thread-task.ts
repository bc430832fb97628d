// What runs on the thread. A message's memory moves here and back, and is never copied.
import {
  type ErrorCode,
  type ErrorDetails,
  type Method,
  type Reply,
  type RequestKind,
  readReply,
  readRequest,
  ShimmyError,
} from "@shimmy/protocol";
import { ParamsSchema } from "@shimmy/protocol/params-schema";
import { move, transferableSymbol, valueSymbol } from "piscina";
import type { Body } from "./run-command.ts";

export type Task =
  | ({ kind: "request"; command: RequestKind; schema: Uint8Array | undefined } & Body)
  | ({ kind: "reply"; command: Method } & Reply);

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
    const { bytes } = task;
    // A Buffer searches for the end of a long string much faster than a plain array of bytes.
    const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    if (task.kind === "request")
      return {
        value: readRequest(
          task.command,
          buffer,
          task.charset,
          task.schema && compiled(task.schema).checker(task.language),
        ),
      };
    return { value: readReply(task.command, { ...task, bytes: buffer }) };
  } catch (error) {
    if (!(error instanceof ShimmyError)) throw error;
    return { code: error.code, message: error.message, details: error.details };
  }
}

let lastSchema: ParamsSchema | undefined;

function compiled(text: Uint8Array): ParamsSchema {
  if (!lastSchema || Buffer.compare(lastSchema.text, text) !== 0) lastSchema = new ParamsSchema(text);
  return lastSchema;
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
