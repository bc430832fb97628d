/**
 * A problem that the user must fix, such as an invalid command line, an invalid profile file or a missing
 * tool. shimtest prints the one-line message and exits with status 2.
 */
export class UsageError extends Error {}
