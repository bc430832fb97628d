// Validates requests and the evaluation function's replies. Small messages are validated on the main thread.
// Large messages are validated on a separate thread, so that they do not block other requests. The code for
// that thread is loaded when the first large message arrives.
import type { Method } from "@shimmy/protocol";
import {
  type ParsedRequest,
  type ParsedResult,
  parseReply,
  parseRequest,
  type RawReply,
  type RequestKind,
  type RequestOptions,
} from "@shimmy/protocol/internal";
import type { ParamsSchema } from "@shimmy/protocol/params-schema";
import type { RequestBody } from "./request-body.ts";

/** Validating a message below this size takes a few milliseconds at most. */
const THREAD_THRESHOLD_BYTES = 256 * 1024;
/** This threshold is lower, because checking `params` against the function's JSON Schema is much slower. */
const THREAD_THRESHOLD_BYTES_WITH_SCHEMA = 16 * 1024;

/**
 * Parses and validates a request body. `schema` is the function's JSON Schema for `params`, if the function
 * has one. Rejects with a `ShimmyError` if the body is invalid.
 */
export async function validateRequest(
  kind: RequestKind,
  body: RequestBody,
  schema?: ParamsSchema,
  options: RequestOptions = {},
): Promise<ParsedRequest> {
  const { bytes, charset, language } = body;
  const threshold = schema ? THREAD_THRESHOLD_BYTES_WITH_SCHEMA : THREAD_THRESHOLD_BYTES;
  if (bytes.length < threshold) return parseRequest(kind, bytes, charset, schema?.checker(language), options);
  const { validateRequestOnThread } = await import("./validate-on-thread.ts");
  return validateRequestOnThread(kind, body, schema?.text, options);
}

/** Parses and validates the function's reply. Rejects with a `ShimmyError` if there is no valid result. */
export async function validateReply(method: Method, reply: RawReply): Promise<ParsedResult> {
  if (reply.bytes.length < THREAD_THRESHOLD_BYTES) return parseReply(method, reply);
  const { validateReplyOnThread } = await import("./validate-on-thread.ts");
  return validateReplyOnThread(method, reply);
}
