/** The body of a request, with the headers that affect how it is validated. */
export interface RequestBody {
  /**
   * The JSON text. Do not use these bytes after validation starts: it modifies them in place, and transfers a
   * large buffer to another thread.
   */
  readonly bytes: Uint8Array;
  /** The charset from the `Content-Type` header. The default is UTF-8, unless there is a byte order mark. */
  readonly charset?: string;
  /** The `Accept-Language` header. It selects the language of the error messages for invalid `params`. */
  readonly language?: string;
}
