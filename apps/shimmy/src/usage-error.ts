/**
 * An invalid command line, setting or input file. shimmy prints the one-line message and exits with status 2.
 */
export class UsageError extends Error {
  override readonly name = "UsageError";
}
