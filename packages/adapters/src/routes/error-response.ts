import type { ShimmyError } from "@shimmy/protocol";
import type { JsonChunks } from "@shimmy/protocol/internal";
import type { MuedErrorCode } from "@shimmy/protocol/mued";
import { type HostResponse, jsonResponse } from "./host.ts";

/**
 * The HTTP status for each error code. `MuedErrorCode` covers all of shimmy's own codes, and two more that
 * belong to µEd, an HTTP API for educational services.
 */
export const STATUS_BY_ERROR_CODE: Record<MuedErrorCode, number> = {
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

/** Builds the HTTP response for an error in shimmy's own format. The µEd routes use a different format. */
export function errorResponse(error: ShimmyError): HostResponse {
  return { ...responseForCode(error.code, error.toBody()), error };
}

/** Builds an HTTP response with the status and headers that belong to an error code. */
export function responseForCode(code: MuedErrorCode, body: JsonChunks): HostResponse {
  const status = STATUS_BY_ERROR_CODE[code];
  return jsonResponse(status, body, HEADERS_BY_STATUS[status]);
}
