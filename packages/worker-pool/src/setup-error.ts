/** The evaluation function cannot be run as configured. The message is for the person who configured it. */
export class SetupError extends Error {
  override readonly name = "SetupError";
  /**
   * Identifies certain problems, so that an application can tell its user which setting to change.
   * `COMMAND_NOT_BOUND` means that the command exists, but no bind mount makes it visible in the sandbox.
   */
  readonly code: "COMMAND_NOT_FOUND" | "COMMAND_NOT_BOUND" | undefined;

  constructor(message?: string, options?: ErrorOptions & { code?: SetupError["code"] }) {
    super(message, options);
    this.code = options?.code;
  }
}
