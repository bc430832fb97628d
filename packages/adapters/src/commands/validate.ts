// Validates requests, and the evaluation function's replies. Small ones are validated on the main thread.
// Large ones are validated on a worker thread, so that they do not block other requests. That thread's code
// is loaded only when it is first needed.
import type { Method } from "@shimmy/protocol";
import {
  type ParsedRequest,
  type ParsedResult,
  parseReply,
  parseRequest,
  type RawReply,
  type RequestKind,
} from "@shimmy/protocol/internal";
import type { ParamsSchema } from "@shimmy/protocol/params-schema";
import type { RequestBody } from "./request-body.ts";

/** Validating a message below this size takes a few milliseconds at most. */
const THREAD_THRESHOLD_BYTES = 256 * 1024;
/** Checking `params` against the function's JSON Schema makes each byte much more expensive to validate. */
const THREAD_THRESHOLD_BYTES_WITH_SCHEMA = 16 * 1024;

/** Parses and validates a request body. Rejects with a `ShimmyError` if it is invalid. */
export async function validateRequest(
  kind: RequestKind,
  body: RequestBody,
  schema?: ParamsSchema,
): Promise<ParsedRequest> {
  const { bytes, charset, language } = body;
  const threshold = schema ? THREAD_THRESHOLD_BYTES_WITH_SCHEMA : THREAD_THRESHOLD_BYTES;
  if (bytes.length < threshold) return parseRequest(kind, bytes, charset, schema?.checker(language));
  const { validateRequestOnThread } = await import("./validate-on-thread.ts");
  return validateRequestOnThread(kind, body, schema?.text);
}

/** Parses and validates the function's reply. Rejects with a `ShimmyError` unless it holds a valid result. */
export async function validateReply(method: Method, reply: RawReply): Promise<ParsedResult> {
  if (reply.bytes.length < THREAD_THRESHOLD_BYTES) return parseReply(method, reply);
  const { validateReplyOnThread } = await import("./validate-on-thread.ts");
  return validateReplyOnThread(method, reply);
}
