// Validates a large message: a request, or the evaluation function's reply. This module runs on a worker
// thread (see thread-pool.ts). Large buffers are transferred between the threads instead of being copied.
import { type ErrorCode, type ErrorDetails, type Method, ShimmyError } from "@shimmy/protocol";
import {
  parseReply,
  parseRequest,
  type RawReply,
  type RequestKind,
  type RequestOptions,
} from "@shimmy/protocol/internal";
import { ParamsSchema } from "@shimmy/protocol/params-schema";
import type { RequestBody } from "./request-body.ts";
import { withTransferList } from "./thread-pool.ts";

/** `schemaText` is the JSON Schema that a request's `params` must match, if one is configured. */
export type ValidationTask =
  | ({
      type: "request";
      kind: RequestKind;
      schemaText: Uint8Array | undefined;
      options: RequestOptions;
    } & RequestBody)
  | ({ type: "reply"; method: Method } & RawReply);

/**
 * The parsed message, or the fields of a `ShimmyError`. The error is not thrown, because an error that
 * crosses threads loses its custom fields.
 */
export type ValidationResult =
  { value: unknown } | { code: ErrorCode; message: string; details: ErrorDetails };

/**
 * Buffers of this size or less are copied to the main thread instead of being transferred. A transfer makes a
 * buffer unusable on this thread, and some small buffers are constants that later tasks use again.
 */
const TRANSFER_THRESHOLD_BYTES = 64 * 1024;

export default function runTask(task: ValidationTask): unknown {
  const result = validate(task);
  return withTransferList(result, [...findLargeBuffers(result, new Set())]);
}

function validate(task: ValidationTask): ValidationResult {
  // The bytes arrive as a plain Uint8Array. They are wrapped in a Buffer, without copying, because the parser
  // uses `indexOf` to find the end of a JSON string, and Buffer's `indexOf` is much faster.
  const bytes = Buffer.from(task.bytes.buffer, task.bytes.byteOffset, task.bytes.length);
  try {
    if (task.type === "reply") return { value: parseReply(task.method, { ...task, bytes }) };
    const checkParams = task.schemaText && compileSchema(task.schemaText).checker(task.language);
    return { value: parseRequest(task.kind, bytes, task.charset, checkParams, task.options) };
  } catch (error) {
    if (!(error instanceof ShimmyError)) throw error;
    return { code: error.code, message: error.message, details: error.details };
  }
}

let cachedSchema: ParamsSchema | undefined;

function compileSchema(text: Uint8Array): ParamsSchema {
  if (!cachedSchema || Buffer.compare(cachedSchema.text, text) !== 0) cachedSchema = new ParamsSchema(text);
  return cachedSchema;
}

function findLargeBuffers(value: unknown, found: Set<ArrayBufferLike>): Set<ArrayBufferLike> {
  if (value instanceof Uint8Array) {
    if (value.buffer.byteLength > TRANSFER_THRESHOLD_BYTES) found.add(value.buffer);
  } else if (typeof value === "object" && value !== null) {
    const children = value instanceof Map ? value.values() : Object.values(value);
    for (const child of children) findLargeBuffers(child, found);
  }
  return found;
}
