// µEd is an HTTP API for educational services. It has its own format for errors.
import type { ErrorCode, ShimmyError } from "../errors.ts";
import type { JsonChunks } from "../json/text.ts";
import { joinWithCommas, json, stripDelimiters } from "../json/write.ts";

/**
 * The `code` in a µEd error response. µEd has its own codes for an invalid request, and for a method that the
 * evaluation function does not implement.
 */
export type MuedErrorCode = ErrorCode | "VALIDATION_ERROR" | "NOT_IMPLEMENTED";

/** Converts an error to the body of a µEd error response, `{title, message, code, details}`. */
export function muedError(error: ShimmyError): { code: MuedErrorCode; body: JsonChunks } {
  const { fields, thrown, more: extraDetails, lacksMethod } = error.details;
  const isInvalid = error.code === "INVALID_JSON" || error.code === "INVALID_REQUEST";
  const code = isInvalid ? "VALIDATION_ERROR" : lacksMethod ? "NOT_IMPLEMENTED" : error.code;
  // For example, NOT_IMPLEMENTED becomes "Not implemented".
  const title = code[0] + code.slice(1).toLowerCase().replaceAll("_", " ");

  // Each part is a list of JSON fields without braces, so that the parts can be joined into one object.
  const details = joinWithCommas([
    fields ? stripDelimiters([json.from({ field: Object.keys(fields)[0], fields })]) : [],
    thrown ? json`"error_thrown":${thrown}` : [],
    extraDetails ? stripDelimiters(extraDetails) : [],
  ]);
  return {
    code,
    body: json`{"title":${title},"message":${error.summary},"code":${code},"details":{${details}}}`,
  };
}
