import type { ErrorCode, ShimmyError } from "../errors.ts";
import { commaSeparated, contentOf, json } from "../json/compose.ts";
import type { JsonPieces } from "../json/text.ts";

export type MuedErrorCode = ErrorCode | "VALIDATION_ERROR" | "NOT_IMPLEMENTED";

/** An error as `{title, message, code, details}`. */
export function muedError(error: ShimmyError): { code: MuedErrorCode; body: JsonPieces } {
  const { fields, thrown, more, lacksMethod } = error.details;
  const isInvalid = error.code === "INVALID_JSON" || error.code === "INVALID_REQUEST";
  const code = isInvalid ? "VALIDATION_ERROR" : lacksMethod ? "NOT_IMPLEMENTED" : error.code;
  const title = code[0] + code.slice(1).toLowerCase().replaceAll("_", " ");

  const details = commaSeparated([
    fields ? contentOf([json.from({ field: Object.keys(fields)[0], fields })]) : [],
    thrown ? json`"error_thrown":${thrown}` : [],
    more ? contentOf(more) : [],
  ]);
  return {
    code,
    body: json`{"title":${title},"message":${error.summary},"code":${code},"details":{${details}}}`,
  };
}
