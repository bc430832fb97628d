import type { Method } from "./commands.ts";
import { ShimmyError } from "./errors.ts";
import { crashError, type Exit } from "./exit.ts";
import { commaSeparated, contentOf, json } from "./json/compose.ts";
import { type JsonObject, kindOf, only, present, readObject, scalarOf } from "./json/outline.ts";
import { parseJson } from "./json/parse.ts";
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
/** A file's error has no code. This is how lf_toolkit says the same there. */
const NO_HANDLER = /^No (user )?handler for '[\w/]+'$/;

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
  if (error) throw functionError(error, reply.failure);
  if (reply.failure) throw crashError(reply.failure);

  const text = envelope.members.get("result");
  if (!text) throw invalidReply('is not an object with a "result" or an "error"');
  const result = SHAPES[command].read(text, "matched_case", "warnings");
  const fields = SHAPES[command].faults(result);
  if (fields) throw new ShimmyError("INVALID_RESULT", "response validation error", { fields });
  return result;
}

export function replyTooLarge(maxBytes: number): ShimmyError {
  return invalidReply(`is too large: the limit is ${maxBytes} bytes (--max-message-size)`);
}

export function invalidReply(problem: string): ShimmyError {
  return new ShimmyError("INVALID_RESULT", `the evaluation function's reply ${problem}`);
}

function readEnvelope({ bytes, failure }: Reply): JsonObject {
  try {
    return readObject(parseJson(bytes, MAX_REPLY_DEPTH), ENVELOPE);
  } catch (error) {
    if (!(error instanceof SyntaxError || error instanceof ShimmyError)) throw error;
    throw failure ? crashError(failure) : invalidReply(`is not valid JSON: ${error.message}`);
  }
}

function functionError(error: JsonText, failure: Exit | undefined): ShimmyError {
  const { members } = readObject(error, only("message", ...THROWN));
  const thrown = [...members]
    .filter(([key]) => key !== "message")
    .map(([key, value]) => json`${key}:${value}`);
  if (failure) thrown.push(contentOf([json.from(failure)]));
  const message = messageOf(kindOf(error) === "object" ? members.get("message") : error);
  const lacksMethod = scalarOf(members.get("code")) === METHOD_NOT_FOUND || NO_HANDLER.test(message);
  return new ShimmyError("FUNCTION_ERROR", message || "the evaluation function reported an error", {
    thrown: json`{${commaSeparated(thrown)}}`,
    ...(lacksMethod && { lacksMethod }),
  });
}

function messageOf(text: JsonText | undefined): string {
  if (!text || kindOf(text) === "null") return "";
  // Bounded, since 500 failing cases would each add theirs to one response.
  return (kindOf(text) === "string" ? String(scalarOf(text)) : decode(text)).slice(0, LONGEST_MESSAGE);
}
