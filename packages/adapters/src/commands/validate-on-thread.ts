// Sends a large request or reply to the worker thread, where thread-task.ts validates it.
import { type Method, ShimmyError } from "@shimmy/protocol";
import type { ParsedRequest, ParsedResult, RawReply, RequestKind } from "@shimmy/protocol/internal";
import type { RequestBody } from "./request-body.ts";
import { createThreadPool } from "./thread-pool.ts";
import type { ValidationResult, ValidationTask } from "./thread-task.ts";
import { THREAD_CODE } from "./thread-task-file.ts";

const runOnThread = createThreadPool<ValidationTask, ValidationResult>(THREAD_CODE);

export function validateRequestOnThread(
  kind: RequestKind,
  body: RequestBody,
  schemaText: Uint8Array | undefined,
): Promise<ParsedRequest> {
  return validate({ type: "request", kind, ...body, schemaText }) as Promise<ParsedRequest>;
}

export function validateReplyOnThread(method: Method, reply: RawReply): Promise<ParsedResult> {
  return validate({ type: "reply", method, ...reply }) as Promise<ParsedResult>;
}

async function validate(task: ValidationTask): Promise<unknown> {
  const bytes = toTransferable(task.bytes);
  const result = await runOnThread({ ...task, bytes }, [bytes.buffer]).catch(
    (error: NodeJS.ErrnoException) => {
      throw error.code === "ERR_WORKER_OUT_OF_MEMORY" ? tooManyFields(task.type, error) : error;
    },
  );
  if ("value" in result) return result.value;
  throw new ShimmyError(result.code, result.message, result.details);
}

/**
 * The error for a message that exhausted the thread's memory. It is `inconclusive`, because a limit of
 * shimmy's caused it, and the message itself may be valid.
 */
function tooManyFields(type: ValidationTask["type"], cause: Error): ShimmyError {
  const code = type === "request" ? "TOO_LARGE" : "INVALID_RESULT";
  const error = new ShimmyError(code, `the ${type} has too many fields to validate`, { inconclusive: true });
  error.cause = cause;
  return error;
}

/** A transfer detaches the whole `ArrayBuffer`, so a view that covers only part of one is copied first. */
function toTransferable(bytes: Uint8Array): Uint8Array {
  return bytes.byteLength === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes);
}
