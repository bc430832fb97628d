/** The body of a request, with the headers that affect how it is validated. */
export interface RequestBody {
  /**
   * The JSON text. Do not use these bytes after validation starts. Validation may modify them in place, or
   * transfer them to another thread.
   */
  readonly bytes: Uint8Array;
  /** The charset from the `Content-Type` header, or UTF-8 by default. A byte-order mark overrides both. */
  readonly charset?: string;
  /** The `Accept-Language` header. It selects the language of the error messages for invalid `params`. */
  readonly language?: string;
  /** True if the request names no command. A body with `messages` and no `response` is then a chat. */
  readonly mayBeChat?: boolean;
}
