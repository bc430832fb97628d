/** The function cannot be run as configured. The message is written for the operator. */
export class SetupError extends Error {
  override readonly name = "SetupError";
  /**
   * Set for the problems to which an application may want to add advice about its own settings.
   * `COMMAND_NOT_BOUND` means that the command exists, but no bind mount makes it visible in the sandbox.
   */
  readonly code: "COMMAND_NOT_FOUND" | "COMMAND_NOT_BOUND" | undefined;

  constructor(message?: string, options?: ErrorOptions & { code?: SetupError["code"] }) {
    super(message, options);
    this.code = options?.code;
  }
}
