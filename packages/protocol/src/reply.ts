import type { Method } from "./commands.ts";
import { type ErrorDetails, ShimmyError } from "./errors.ts";
import { crashError, wasKilled } from "./exit.ts";
import { commaSeparated, contentOf, json } from "./json/compose.ts";
import { type JsonObject, kindOf, only, present, readObject, scalarOf } from "./json/outline.ts";
import { parseJson } from "./json/parse.ts";
import { NestingError } from "./json/syntax-fault.ts";
import { decode, type JsonText } from "./json/text.ts";
import { ChatHealthResult, ChatResult } from "./mued/schemas.ts";
import { MAX_REQUEST_DEPTH } from "./request.ts";
import { EvalResult, HealthcheckResult, PreviewResult } from "./schemas.ts";
import type { Reply } from "./session.ts";
import { Shape } from "./validate.ts";

/** A function's valid result. It is plain data, so that it can be read on another thread. */
export type ParsedResult = JsonObject;

// A function may wrap the deepest request in a result of its own.
const MAX_REPLY_DEPTH = 2 * MAX_REQUEST_DEPTH;
const LONGEST_MESSAGE = 16_384;
const ENVELOPE = only("id", "$id", "result", "error");
const THROWN = ["code", "data", "error_thrown"];
const METHOD_NOT_FOUND = -32601;
/** Errors in a response file have no code. This is how the Python and Wolfram toolkits word that error. */
const NO_HANDLER = /^(No (user )?handler for '[\w/]+'|Unknown command: [\w/]+)$/;
/** The function could not read the call at all, usually because of its size. */
const PARSE_ERROR = -32700;
/** The codes for a submission that the function cannot interpret, over JSON-RPC and in a response file. */
const INVALID_SUBMISSION_CODES: readonly unknown[] = [422, "INVALID_SUBMISSION"];

const SHAPES = {
  eval: new Shape(EvalResult),
  preview: new Shape(PreviewResult),
  healthcheck: new Shape(HealthcheckResult),
  chat: new Shape(ChatResult),
  "chat/health": new Shape(ChatHealthResult),
};

/** The result in a reply of any interface, or a ShimmyError. The result shares the reply's memory. */
export function readReply(command: Method, reply: Reply): ParsedResult {
  const envelope = readEnvelope(reply);
  const id = present(envelope, "id") ?? present(envelope, "$id");
  if (id && reply.id !== undefined && Number(scalarOf(id)) !== reply.id) {
    throw invalidReply("has the id of another call");
  }
  const error = present(envelope, "error");
  if (error) throw functionError(error, reply);
  if (reply.failure) throw crashError(reply.failure);

  const text = envelope.members.get("result");
  if (!text) throw invalidReply('is not an object with a "result" or an "error"');
  const result = SHAPES[command].read(text, "matched_case", "warnings");
  const fields = SHAPES[command].faults(result);
  if (fields) throw new ShimmyError("INVALID_RESULT", "response validation error", { fields });
  return result;
}

export function replyTooLarge(maxBytes: number): ShimmyError {
  return invalidReply(`is too large: the limit is ${maxBytes} bytes (--max-message-size)`, {
    inconclusive: true,
  });
}

export function invalidReply(problem: string, details?: ErrorDetails): ShimmyError {
  return new ShimmyError("INVALID_RESULT", `the evaluation function's reply ${problem}`, details);
}

function readEnvelope({ bytes, failure }: Reply): JsonObject {
  try {
    return readObject(parseJson(bytes, MAX_REPLY_DEPTH), ENVELOPE);
  } catch (error) {
    if (!(error instanceof SyntaxError || error instanceof ShimmyError)) throw error;
    if (failure) throw crashError(failure);
    const details = error instanceof NestingError ? { inconclusive: true } : {};
    throw invalidReply(`is not valid JSON: ${error.message}`, details);
  }
}

function functionError(error: JsonText, { failure, parseErrorHint }: Reply): ShimmyError {
  const { members } = readObject(error, only("message", ...THROWN));
  const thrown = [...members]
    .filter(([key]) => key !== "message")
    .map(([key, value]) => json`${key}:${value}`);
  if (failure) thrown.push(contentOf([json.from(failure)]));
  const message = messageOf(kindOf(error) === "object" ? members.get("message") : error);
  const reportedCode = scalarOf(members.get("code"));
  const code = INVALID_SUBMISSION_CODES.includes(reportedCode) ? "INVALID_SUBMISSION" : "FUNCTION_ERROR";
  const lacksMethod =
    code === "FUNCTION_ERROR" && (reportedCode === METHOD_NOT_FOUND || NO_HANDLER.test(message));
  const inconclusive = reportedCode === PARSE_ERROR || wasKilled(failure);
  const hint = reportedCode === PARSE_ERROR && parseErrorHint ? `: ${parseErrorHint}` : "";
  return new ShimmyError(code, (message || "the evaluation function reported an error") + hint, {
    thrown: json`{${commaSeparated(thrown)}}`,
    ...(lacksMethod && { lacksMethod }),
    ...(inconclusive && { inconclusive }),
  });
}

function messageOf(text: JsonText | undefined): string {
  if (!text || kindOf(text) === "null") return "";
  // Bounded, since 500 failing cases would each add theirs to one response.
  return (kindOf(text) === "string" ? String(scalarOf(text)) : decode(text)).slice(0, LONGEST_MESSAGE);
}
