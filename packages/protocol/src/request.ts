import { type Case, findCases, readCases } from "./cases/read.ts";
import type { Command } from "./commands.ts";
import { ShimmyError } from "./errors.ts";
import { json } from "./json/compose.ts";
import { kindOf } from "./json/outline.ts";
import { parseJson } from "./json/parse.ts";
import type { JsonPieces, JsonText } from "./json/text.ts";
import { EvalRequest, PreviewRequest } from "./schemas.ts";
import { Shape } from "./validate.ts";

export const MAX_REQUEST_DEPTH = 512;

/** A valid request. It is plain data, so that it can be read on another thread. */
export interface ParsedRequest {
  readonly command: Command;
  /** The one object that the function is called with. */
  readonly payload: JsonPieces;
  readonly cases: readonly Case[];
}

const SHAPES = { eval: new Shape(EvalRequest), preview: new Shape(PreviewRequest) };
const NO_PARAMS = json.from({});

/** Decodes and validates a request body, or throws a ShimmyError. The result shares the body's memory. */
export function readRequest(command: Command, body: Uint8Array, charset?: string): ParsedRequest {
  if (command === "healthcheck") return { command, payload: [NO_PARAMS], cases: [] };

  const request = SHAPES[command].read(parseBody(body, charset));
  const params = request.members.get("params") ?? NO_PARAMS;
  const cases = command === "eval" ? findCases(params) : [];
  const fields = SHAPES[command].faults(request, kindOf(params) === "object" ? { params: { cases } } : {});
  if (fields) throw new ShimmyError("INVALID_REQUEST", "request validation error", { fields });

  const response = request.members.get("response") as JsonText;
  if (command === "preview") {
    return { command, payload: json`{"response":${response},"params":${params}}`, cases: [] };
  }
  const payloadFor = (answer: JsonText, withParams: JsonPieces) =>
    json`{"response":${response},"answer":${answer},"params":${withParams}}`;
  return {
    command,
    payload: payloadFor(request.members.get("answer") as JsonText, [params]),
    cases: readCases(cases, params, payloadFor),
  };
}

function parseBody(body: Uint8Array, charset: string | undefined): JsonText {
  try {
    return parseJson(body, MAX_REQUEST_DEPTH, charset);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new ShimmyError("INVALID_JSON", `the request body is not valid JSON: ${error.message}`);
  }
}
