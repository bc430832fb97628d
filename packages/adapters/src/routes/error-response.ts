import type { JsonPieces, ShimmyError } from "@shimmy/protocol";
import type { MuedErrorCode } from "@shimmy/protocol/mued";
import { type HostResponse, jsonResponse } from "./exchange.ts";

export const STATUSES: Record<MuedErrorCode, number> = {
  INVALID_HTTP: 400,
  INVALID_COMMAND: 400,
  INVALID_JSON: 400,
  VALIDATION_ERROR: 400,
  UNAUTHORIZED: 401,
  METHOD_NOT_ALLOWED: 405,
  VERSION_NOT_SUPPORTED: 406,
  TOO_LARGE: 413,
  UNSUPPORTED_ENCODING: 415,
  INVALID_REQUEST: 422,
  INVALID_SUBMISSION: 422,
  FUNCTION_ERROR: 500,
  INVALID_RESULT: 500,
  FUNCTION_CRASHED: 500,
  INTERNAL_ERROR: 500,
  NOT_IMPLEMENTED: 501,
  OVERLOADED: 503,
  UNAVAILABLE: 503,
  TIMEOUT: 504,
};

const HEADERS_BY_STATUS: Record<number, Record<string, string>> = {
  401: { "WWW-Authenticate": "Bearer" },
  503: { "Retry-After": "1" },
};

export function errorResponse(error: ShimmyError): HostResponse {
  return { ...codedResponse(error.code, error.toBody()), error };
}

export function codedResponse(code: MuedErrorCode, body: JsonPieces): HostResponse {
  const status = STATUSES[code];
  return jsonResponse(status, body, HEADERS_BY_STATUS[status]);
}
