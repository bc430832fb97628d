/** A bad command line or profile. Its message is one line, and shimtest exits with status 2. */
export class UsageError extends Error {}
