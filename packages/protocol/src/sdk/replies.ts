// Builds the replies that an SDK sends to shimmy, from what the evaluation function returned or threw.
import type { Method } from "../commands.ts";
import { type ErrorCode, ShimmyError } from "../errors.ts";
import { chunksToString, decode, encode, type JsonText } from "../json/text.ts";
import { DEFAULT_ERROR_MESSAGE, invalidReplyError, type ParsedResult, parseResult } from "../reply.ts";
import * as rpcErrorCodes from "../rpc-error-codes.ts";
import { isObject } from "../validator.ts";
import { isCommandCall, readEnvelope } from "./call.ts";
import type { ErrorBody, FileReply, RpcReply } from "./schemas.ts";

type ReplyContent = { result: Record<string, unknown> } | { error: { code: number; message: string } };

/** The JSON-RPC error code for each `ShimmyError` code. A code that is not listed gives `SERVER_ERROR`. */
const RPC_CODE_BY_ERROR_CODE: Partial<Record<ErrorCode, number>> = {
  INVALID_JSON: rpcErrorCodes.PARSE_ERROR,
  INVALID_COMMAND: rpcErrorCodes.METHOD_NOT_FOUND,
  INVALID_REQUEST: rpcErrorCodes.INVALID_PARAMS,
  INVALID_RESULT: rpcErrorCodes.INTERNAL_ERROR,
  INVALID_SUBMISSION: rpcErrorCodes.INVALID_SUBMISSION,
};

/**
 * Builds the successful reply to an incoming message, in that message's format. The result of `eval` may be a
 * boolean, which becomes `is_correct`. Throws a `ShimmyError` with the code `INVALID_RESULT` if shimmy would
 * reject the result.
 *
 * @example
 * resultReply({ jsonrpc: "2.0", id: 7, method: "eval", params: [{ response: 1, answer: 1 }] }, true);
 * // { jsonrpc: "2.0", id: 7, result: { is_correct: true } }
 */
export function resultReply(message: unknown, result: unknown): RpcReply | FileReply {
  const { text } = validateResult(readEnvelope(message).method, result);
  return wrapReply(message, { result: JSON.parse(decode(text)) });
}

/**
 * Builds the error reply to an incoming message, in that message's format. `message` need not be a valid
 * call, and `error` may be any thrown value. shimmy treats two `ShimmyError` codes specially:
 * `INVALID_SUBMISSION` becomes HTTP status 422, and `INVALID_COMMAND` tells shimmy that the function does not
 * implement the method.
 *
 * @example
 * errorReply({ command: "eval", params: {} }, new Error("The answer cannot be read."));
 * // { error: { code: -32000, message: "The answer cannot be read." } }
 */
export function errorReply(message: unknown, error: unknown): RpcReply | FileReply {
  const { code, summary } = toShimmyError(error);
  return wrapReply(message, {
    error: { code: RPC_CODE_BY_ERROR_CODE[code] ?? rpcErrorCodes.SERVER_ERROR, message: summary },
  });
}

/**
 * Returns the HTTP response body that shimmy would send for this error. Use it in an SDK that serves HTTP
 * itself. Anything other than a `ShimmyError` gets the code `FUNCTION_ERROR`.
 */
export function errorBody(error: unknown): ErrorBody {
  return JSON.parse(chunksToString(toShimmyError(error).toBody()));
}

/** Validates the JSON form of what a function returned, because that is what shimmy will receive. */
export function validateResult(method: Method, returned: unknown): ParsedResult {
  const result = method === "eval" && typeof returned === "boolean" ? { is_correct: returned } : returned;
  return parseResult(method, serializeResult(result));
}

/** Returns a `ShimmyError` unchanged, and wraps any other thrown value in a `FUNCTION_ERROR`. */
export function toShimmyError(error: unknown): ShimmyError {
  if (error instanceof ShimmyError) return error;
  const message =
    isObject(error) && typeof error.message === "string" ? error.message : primitiveToString(error);
  return new ShimmyError("FUNCTION_ERROR", message || DEFAULT_ERROR_MESSAGE, {}, { cause: error });
}

/**
 * Returns the text of a thrown primitive, or "" for null and undefined. An object also gives "", because
 * converting an object to a string is rarely useful and may throw.
 */
function primitiveToString(value: unknown): string {
  return typeof value === "object" ? "" : String(value ?? "");
}

function serializeResult(result: unknown): JsonText {
  try {
    return encode(JSON.stringify(result) ?? "null");
  } catch (cause) {
    throw invalidReplyError(`cannot be written as JSON: ${toShimmyError(cause).message}`, {}, { cause });
  }
}

/**
 * Builds the reply to `message` around `content`. A message with a `command` field is not JSON-RPC, so the
 * reply is just `content`, plus the message's `$id` if that is a number. Any other message gets a JSON-RPC
 * reply.
 */
function wrapReply(message: unknown, content: ReplyContent): RpcReply | FileReply {
  if (isCommandCall(message))
    return typeof message.$id === "number" ? { $id: message.$id, ...content } : content;
  const id = isObject(message) ? message.id : null;
  return { jsonrpc: "2.0", id: typeof id === "number" || typeof id === "string" ? id : null, ...content };
}
