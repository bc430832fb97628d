import { json } from "./json/compose.ts";
import type { JsonPieces } from "./json/text.ts";

export type ErrorCode =
  | "INVALID_HTTP"
  | "INVALID_COMMAND"
  | "INVALID_JSON"
  | "UNAUTHORIZED"
  | "METHOD_NOT_ALLOWED"
  | "VERSION_NOT_SUPPORTED"
  | "TOO_LARGE"
  | "UNSUPPORTED_ENCODING"
  | "INVALID_REQUEST"
  | "INVALID_SUBMISSION"
  | "FUNCTION_ERROR"
  | "INVALID_RESULT"
  | "FUNCTION_CRASHED"
  | "INTERNAL_ERROR"
  | "OVERLOADED"
  | "UNAVAILABLE"
  | "TIMEOUT";

export interface ErrorDetails {
  /** The messages for each faulty field, by its dotted path. */
  readonly fields?: Readonly<Record<string, readonly string[]>>;
  /** A JSON object: what the function threw, or how its process ended. */
  readonly thrown?: JsonPieces;
  /** Whether the function said that it has no such method. */
  readonly lacksMethod?: boolean;
  /** Whether the function may never have seen the call, which so says nothing about a case. */
  readonly maybeUnseen?: boolean;
  /**
   * Whether a signal or a limit ended the call, so that the function never gave its verdict. Another attempt
   * might succeed, so a case that fails in this way may not be skipped if it could change the mark.
   */
  readonly inconclusive?: boolean;
  /** A JSON object of further details for a µEd caller. */
  readonly more?: JsonPieces;
}

/** A failure that the caller is told about. Its message never holds a worker's log output. */
export class ShimmyError extends Error {
  override readonly name = "ShimmyError";
  readonly code: ErrorCode;
  readonly details: ErrorDetails;

  constructor(code: ErrorCode, message: string, details: ErrorDetails = {}) {
    super(message);
    this.code = code;
    this.details = details;
  }

  /** The message with the faulty fields, on one line. */
  get summary(): string {
    const { fields } = this.details;
    return fields ? `${this.message}: ${describeFields(fields)}` : this.message;
  }

  /** The response body for this error. */
  toBody(): JsonPieces {
    const { fields, thrown } = this.details;
    const withFields = fields ? json`,"fields":${json.from(fields)}` : [];
    const withThrown = thrown ? json`,"error_thrown":${thrown}` : [];
    return json`{"error":{"message":${this.message},"code":${this.code}${withFields}${withThrown}}}`;
  }
}

export function describeFields(fields: NonNullable<ErrorDetails["fields"]>): string {
  return Object.entries(fields)
    .map(([field, messages]) => `${field} ${messages.join(", and ")}`)
    .join("; ");
}
