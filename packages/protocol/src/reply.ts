// Validates an evaluation function's reply, and converts any error in the reply to a `ShimmyError`.
import type { Method } from "./commands.ts";
import { type ErrorDetails, ShimmyError } from "./errors.ts";
import { crashError, wasKilled } from "./exit.ts";
import { parseJson } from "./json/parse.ts";
import { type JsonObject, keyIn, kindOf, nonNullField, parseScalar, readObject } from "./json/read.ts";
import { NestingError } from "./json/syntax-error.ts";
import { decode, type JsonText } from "./json/text.ts";
import { joinWithCommas, json, stripDelimiters } from "./json/write.ts";
import { ChatHealthResult, ChatResult } from "./mued/schemas.ts";
import { MAX_REQUEST_DEPTH } from "./request.ts";
import * as rpcErrorCodes from "./rpc-error-codes.ts";
import { EvalResult, HealthcheckResult, PreviewResult } from "./schemas.ts";
import type { RawReply } from "./session.ts";
import { MessageValidator } from "./validator.ts";

/** A function's validated result. It holds only data, so it can be sent between threads. */
export type ParsedResult = JsonObject;

/** A result may contain a value from the request, so replies may be nested more deeply than requests. */
const MAX_REPLY_DEPTH = 2 * MAX_REQUEST_DEPTH;
/**
 * A function's error messages are cut to this length. `params.cases` may hold 500 alternative answers, and if
 * the call for each one fails, the result includes all 500 messages.
 */
const MAX_MESSAGE_LENGTH = 16_384;
/** How much of an invalid result is kept, to show to the function's author. */
const MAX_RETURNED_BYTES = 500;
/** The top-level fields of a reply. The older format, which is not JSON-RPC, has `$id` in place of `id`. */
const ENVELOPE_KEYS = keyIn("id", "$id", "result", "error");
/** The fields of a function's error that are copied into `error_thrown` in shimmy's error response. */
const THROWN_KEYS = ["code", "data", "error_thrown"];
const ERROR_KEYS = keyIn("message", "traceback", "exception_type", ...THROWN_KEYS);
/**
 * Matches the messages with which Lambda Feedback's Python and Wolfram libraries report a missing method.
 * When these libraries write their reply to a file, they give no error code, so only the message can be
 * checked.
 */
const NO_HANDLER_MESSAGE = /^(No (user )?handler for '[\w/]+'|Unknown command: [\w/]+)$/;
/** JSON-RPC requires a numeric error code. A reply that is written to a file may use the name instead. */
const INVALID_SUBMISSION_CODES: readonly unknown[] = [rpcErrorCodes.INVALID_SUBMISSION, "INVALID_SUBMISSION"];

export const DEFAULT_ERROR_MESSAGE = "the evaluation function reported an error";

const RESULT_VALIDATORS = {
  eval: new MessageValidator(EvalResult),
  preview: new MessageValidator(PreviewResult),
  healthcheck: new MessageValidator(HealthcheckResult),
  chat: new MessageValidator(ChatResult),
  "chat/health": new MessageValidator(ChatHealthResult),
};

/**
 * Returns the validated result from a function's reply, whether the reply came as a message or in a file.
 * Throws a `ShimmyError` if the reply is invalid or reports an error. Whitespace is removed from
 * `reply.bytes` in place, and the result is a view of those bytes.
 *
 * @example
 * const { text } = parseReply("eval", await session.call("eval", request.payload));
 */
export function parseReply(method: Method, reply: RawReply): ParsedResult {
  const envelope = parseEnvelope(reply);
  const id = nonNullField(envelope, "id") ?? nonNullField(envelope, "$id");
  if (id && reply.id !== undefined && Number(parseScalar(id)) !== reply.id) {
    throw invalidReplyError("has the id of another call");
  }
  const error = nonNullField(envelope, "error");
  if (error) throw functionError(error, reply);
  // A result does not count if the process that wrote it then exited unsuccessfully.
  if (reply.failure) throw crashError(reply.failure);

  const text = envelope.fields.get("result");
  if (!text) throw invalidReplyError('is not an object with a "result" or an "error"');
  return parseResult(method, text);
}

/** Validates a result on its own, without the reply around it. Throws a `ShimmyError` if it is invalid. */
export function parseResult(method: Method, text: JsonText): ParsedResult {
  const validator = RESULT_VALIDATORS[method];
  // Also read "matched_case" and "warnings". Applying `params.cases` may overwrite them with `setFields`,
  // which can replace only a field that has been read.
  const result = validator.readFields(text, "matched_case", "warnings");
  const errors = validator.validateText(result);
  if (!errors) return result;
  const returned =
    decode(text.subarray(0, MAX_RETURNED_BYTES)) + (text.length > MAX_RETURNED_BYTES ? "…" : "");
  // The Go program that shimmy replaces uses this message. Its "response" is the function's result.
  throw new ShimmyError("INVALID_RESULT", "response validation error", { fields: errors, returned });
}

/**
 * Returns the error for a reply that is larger than `maxBytes`. It is `inconclusive`, which means that a
 * limit ended the call, so the error does not show whether the student was right or wrong.
 */
export function replyTooLargeError(maxBytes: number): ShimmyError {
  return invalidReplyError(`is too large: the limit is ${maxBytes} bytes`, {
    inconclusive: true,
    option: "maxReplyBytes",
  });
}

/** Returns an `INVALID_RESULT` error. `problem` completes the sentence "the evaluation function's reply …". */
export function invalidReplyError(
  problem: string,
  details?: ErrorDetails,
  options?: { cause?: unknown },
): ShimmyError {
  return new ShimmyError("INVALID_RESULT", `the evaluation function's reply ${problem}`, details, options);
}

function parseEnvelope({ bytes, failure }: RawReply): JsonObject {
  try {
    return readObject(parseJson(bytes, MAX_REPLY_DEPTH), ENVELOPE_KEYS);
  } catch (cause) {
    if (!(cause instanceof SyntaxError || cause instanceof ShimmyError)) throw cause;
    // A process that crashed may have written half a reply. The crash is the more useful error.
    if (failure) throw crashError(failure);
    const details = cause instanceof NestingError ? { inconclusive: true } : {};
    throw invalidReplyError(`is not valid JSON: ${cause.message}`, details, { cause });
  }
}

/** Converts the `error` of a reply, which may be an object or just a message. */
function functionError(error: JsonText, { failure, parseErrorHint }: RawReply): ShimmyError {
  const { fields } = readObject(error, ERROR_KEYS);
  const thrown = [...fields]
    .filter(([key]) => THROWN_KEYS.includes(key))
    .map(([key, value]) => json`${key}:${value}`);
  // Add the process's `exit_code` or `signal` field.
  if (failure) thrown.push(stripDelimiters([json.from(failure)]));
  const message = readMessage(kindOf(error) === "object" ? fields.get("message") : error);
  const reportedCode = parseScalar(fields.get("code"));
  const code = INVALID_SUBMISSION_CODES.includes(reportedCode) ? "INVALID_SUBMISSION" : "FUNCTION_ERROR";
  const lacksMethod =
    code === "FUNCTION_ERROR" &&
    (reportedCode === rpcErrorCodes.METHOD_NOT_FOUND || NO_HANDLER_MESSAGE.test(message));
  // shimmy only sends valid JSON, so a parse error usually means that the call was too large for the function
  // to read in full.
  const isParseError = reportedCode === rpcErrorCodes.PARSE_ERROR;
  const inconclusive = isParseError || wasKilled(failure);
  const traceback = readMessage(fields.get("traceback"));
  const exceptionType = readMessage(fields.get("exception_type"));
  const hint = isParseError && parseErrorHint ? `: ${parseErrorHint}` : "";
  return new ShimmyError(code, (message || DEFAULT_ERROR_MESSAGE) + hint, {
    thrown: json`{${joinWithCommas(thrown)}}`,
    ...(lacksMethod && { lacksMethod }),
    ...(inconclusive && { inconclusive }),
    ...(traceback && { traceback }),
    ...(exceptionType && { exceptionType }),
  });
}

/** Returns a JSON value as a truncated message. A string is unquoted, and null or no value gives "". */
function readMessage(text: JsonText | undefined): string {
  if (!text || kindOf(text) === "null") return "";
  return (kindOf(text) === "string" ? String(parseScalar(text)) : decode(text)).slice(0, MAX_MESSAGE_LENGTH);
}
