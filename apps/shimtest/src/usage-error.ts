/** An invalid command line or profile. shimtest prints the one-line message and exits with status 2. */
export class UsageError extends Error {}
