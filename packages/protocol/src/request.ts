import { type Case, findCases, readCases } from "./cases/read.ts";
import type { Method } from "./commands.ts";
import { ShimmyError } from "./errors.ts";
import { json } from "./json/compose.ts";
import { parseJson } from "./json/parse.ts";
import type { JsonPieces, JsonText } from "./json/text.ts";
import { readChat, readEvaluation } from "./mued/requests.ts";
import { type CheckParams, paramsCompleter } from "./params/check.ts";
import { EvalRequest, PreviewRequest } from "./schemas.ts";
import { invalidRequest, Shape } from "./validate.ts";

export const MAX_REQUEST_DEPTH = 512;

/** The request for a method, or µEd's `evaluate`, which is an `eval` or a `preview`. */
export type RequestKind = Method | "evaluate";

/** A valid request. It is plain data, so that it can be read on another thread. */
export interface ParsedRequest {
  readonly command: Method;
  /** The one object that the function is called with. */
  readonly payload: JsonPieces;
  readonly cases: readonly Case[];
  /** Where a µEd caller wants progress posted. It is the caller's text, and has not been checked. */
  readonly callbackUrl?: string;
  /** Whether a µEd request has `vendorExtensions["x-lf"]`, in which case its response should too. */
  readonly hasLfExtension?: boolean;
}

const SHAPES = { eval: new Shape(EvalRequest), preview: new Shape(PreviewRequest) };
const NO_PARAMS = json.from({});

/** Decodes and validates a request body, or throws a ShimmyError. The result shares the body's memory. */
export function readRequest(
  kind: RequestKind,
  body: Uint8Array,
  charset?: string,
  checkParams?: CheckParams,
): ParsedRequest {
  if (kind === "healthcheck" || kind === "chat/health")
    return { command: kind, payload: [NO_PARAMS], cases: [] };
  const text = parseBody(body, charset);
  if (kind === "chat") return { command: kind, cases: [], ...readChat(text) };
  if (kind === "evaluate") {
    const { response, answer, params, sourceOf, callbackUrl, hasExtension } = readEvaluation(text);
    const request = requestFor(response, answer, params, checkParams, sourceOf);
    return { ...request, callbackUrl, ...(hasExtension && { hasLfExtension: true }) };
  }
  const { members } = SHAPES[kind].readRequest(text);
  return requestFor(
    members.get("response") as JsonText,
    members.get("answer"),
    members.get("params"),
    checkParams,
  );
}

/** With no answer, it is a preview. `sourceOf` converts a path within `params` to one in the caller's body. */
function requestFor(
  response: JsonText,
  answer: JsonText | undefined,
  params = NO_PARAMS,
  check?: CheckParams,
  sourceOf = (path: string) => path,
): ParsedRequest {
  const complete = check && paramsCompleter(params, check);
  const completed = complete?.(new Map()) ?? { params: [params] };
  if ("faults" in completed) {
    throw invalidRequest(
      Object.fromEntries(
        Object.entries(completed.faults).map(([field, messages]) => [sourceOf(field), messages]),
      ),
    );
  }
  if (!answer)
    return {
      command: "preview",
      payload: json`{"response":${response},"params":${completed.params}}`,
      cases: [],
    };
  const payloadFor = (withAnswer: JsonText, withParams = completed.params) =>
    json`{"response":${response},"answer":${withAnswer},"params":${withParams}}`;
  return {
    command: "eval",
    payload: payloadFor(answer),
    cases: readCases(findCases(params), params, payloadFor, complete),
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
