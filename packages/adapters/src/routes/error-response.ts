import type { ErrorCode, ShimmyError } from "@shimmy/protocol";
import { type HostResponse, jsonResponse } from "./exchange.ts";

const STATUSES: Record<ErrorCode, number> = {
  INVALID_HTTP: 400,
  INVALID_COMMAND: 400,
  INVALID_JSON: 400,
  UNAUTHORIZED: 401,
  METHOD_NOT_ALLOWED: 405,
  TOO_LARGE: 413,
  UNSUPPORTED_ENCODING: 415,
  INVALID_REQUEST: 422,
  FUNCTION_ERROR: 500,
  INVALID_RESULT: 500,
  FUNCTION_CRASHED: 500,
  INTERNAL_ERROR: 500,
  OVERLOADED: 503,
  UNAVAILABLE: 503,
  TIMEOUT: 504,
};

const HEADERS_BY_STATUS: Record<number, Record<string, string>> = {
  401: { "WWW-Authenticate": "Bearer" },
  503: { "Retry-After": "1" },
};

export function errorResponse(error: ShimmyError, headers?: Record<string, string>): HostResponse {
  const status = STATUSES[error.code];
  return jsonResponse(status, error.toBody(), { ...HEADERS_BY_STATUS[status], ...headers });
}
