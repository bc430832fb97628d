// Validates a large message on a worker thread, so that the main thread is not blocked. A message is a
// request, or the evaluation function's reply. The thread runs thread-task.ts.
import { type Method, ShimmyError } from "@shimmy/protocol";
import type {
  ParsedRequest,
  ParsedResult,
  RawReply,
  RequestKind,
  RequestOptions,
} from "@shimmy/protocol/internal";
import type { RequestBody } from "./request-body.ts";
import { createThreadPool } from "./thread-pool.ts";
import type { ValidationResult, ValidationTask } from "./thread-task.ts";
import { THREAD_CODE } from "./thread-task-file.ts";

const runOnThread = createThreadPool<ValidationTask, ValidationResult>(THREAD_CODE);

/** `schemaText` is the JSON Schema that the request's `params` must match, if one is configured. */
export function validateRequestOnThread(
  kind: RequestKind,
  body: RequestBody,
  schemaText: Uint8Array | undefined,
  options: RequestOptions,
): Promise<ParsedRequest> {
  return validate({ type: "request", kind, ...body, schemaText, options }) as Promise<ParsedRequest>;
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
 * Returns the error for a message that exhausted the thread's memory. Only a message with a huge number of
 * distinct keys can do that. The error is marked `inconclusive`, because the message only hit shimmy's limit
 * and may be valid.
 */
function tooManyFields(type: ValidationTask["type"], cause: Error): ShimmyError {
  const code = type === "request" ? "TOO_LARGE" : "INVALID_RESULT";
  const error = new ShimmyError(code, `the ${type} has too many fields to validate`, { inconclusive: true });
  error.cause = cause;
  return error;
}

/**
 * Copies `bytes` if they are only part of an `ArrayBuffer`. A transfer makes the whole buffer unusable on
 * this thread, and other code may need the rest of the buffer.
 */
function toTransferable(bytes: Uint8Array): Uint8Array {
  return bytes.byteLength === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes);
}
