import type { JsonChunks } from "./json/text.ts";
import { json } from "./json/write.ts";

export const ERROR_CODES = [
  "INVALID_HTTP",
  "INVALID_COMMAND",
  "INVALID_JSON",
  "UNAUTHORIZED",
  "METHOD_NOT_ALLOWED",
  "VERSION_NOT_SUPPORTED",
  "TOO_LARGE",
  "UNSUPPORTED_ENCODING",
  "INVALID_REQUEST",
  "INVALID_SUBMISSION",
  "FUNCTION_ERROR",
  "INVALID_RESULT",
  "FUNCTION_CRASHED",
  "INTERNAL_ERROR",
  "OVERLOADED",
  "UNAVAILABLE",
  "TIMEOUT",
] as const;

/** The `code` in an error response. */
export type ErrorCode = (typeof ERROR_CODES)[number];

/** Validation messages by the dotted path of the invalid field, such as `{ answer: ["is required"] }`. */
export type FieldErrors = Record<string, string[]>;

/** Structured information about a `ShimmyError`. */
export interface ErrorDetails {
  /** Validation messages by the dotted path of the invalid field. */
  readonly fields?: Readonly<Record<string, readonly string[]>>;
  /**
   * The start of an invalid result, as JSON. It is shown to the function's author, and never sent over HTTP.
   */
  readonly returned?: string;
  /** The `error_thrown` object of the error response: what the function threw, or how its process ended. */
  readonly thrown?: JsonChunks;
  /** True if an invalid request named no command, and its body showed that it was meant as a chat. */
  readonly isChat?: boolean;
  /** True if the function replied that it does not implement the method. */
  readonly lacksMethod?: boolean;
  /**
   * True if the function may never have received the call, for example because it was still starting. When
   * this happens to one of `params.cases` (the teacher's alternative answers), the whole request fails,
   * because skipping a case that was never evaluated could change the mark.
   */
  readonly maybeUnseen?: boolean;
  /**
   * True if a signal or a limit ended the call before the function produced a result, so another attempt
   * might succeed. When this happens to one of `params.cases`, the case is skipped only if it could not have
   * changed the mark.
   */
  readonly inconclusive?: boolean;
  /**
   * The stack trace of an exception in a handler, which is a Python or JavaScript function that shimmy loads
   * itself. The trace is for logs and authors, and is never part of an error response.
   */
  readonly traceback?: string;
  /** The class of a handler's exception, such as `KeyError`. */
  readonly exceptionType?: string;
  /**
   * The library option that could prevent the error, such as a limit that was exceeded. An application can
   * use this to tell its user which flag to set.
   */
  readonly option?: "maxBodyBytes" | "maxReplyBytes" | "startTimeout" | "allowNullAnswer" | "paramsSchema";
  /** Advice that goes with `fields`. It is kept apart because the message of a validation error is fixed. */
  readonly hint?: string;
  /** A JSON object of extra fields for `details` in the error responses of `/evaluate` and `/chat`. */
  readonly more?: JsonChunks;
}

/**
 * An error that is reported to the caller. Its message never includes the function's log output.
 *
 * @example
 * throw new ShimmyError("INVALID_SUBMISSION", "The response is not a number.");
 */
export class ShimmyError extends Error {
  override readonly name = "ShimmyError";
  readonly code: ErrorCode;
  readonly details: ErrorDetails;

  constructor(code: ErrorCode, message: string, details: ErrorDetails = {}, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
    this.details = details;
  }

  /** The message followed by any validation messages, on one line. */
  get summary(): string {
    const { fields, hint } = this.details;
    const summary = fields ? `${this.message}: ${describeFieldErrors(fields)}` : this.message;
    return hint ? `${summary} (${hint})` : summary;
  }

  /** Returns the body of the HTTP error response as UTF-8 chunks. For a plain object, use `errorBody`. */
  toBody(): JsonChunks {
    const { fields, hint, thrown } = this.details;
    const withFields = fields ? json`,"fields":${json.from(fields)}` : [];
    const withHint = hint ? json`,"hint":${hint}` : [];
    const withThrown = thrown ? json`,"error_thrown":${thrown}` : [];
    return json`{"error":{"message":${this.message},"code":${this.code}${withFields}${withHint}${withThrown}}}`;
  }
}

/** Formats validation messages as one line, such as "answer is required; params must be object". */
export function describeFieldErrors(fields: NonNullable<ErrorDetails["fields"]>): string {
  return Object.entries(fields)
    .map(([field, messages]) => `${field} ${messages.join(", and ")}`)
    .join("; ");
}
