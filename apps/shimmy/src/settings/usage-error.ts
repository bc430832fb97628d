/** A bad command line or setting. Its message is one line, and shimmy exits with status 2. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}
