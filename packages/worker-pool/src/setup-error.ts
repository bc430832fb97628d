/** The function cannot be run as configured. The message is written for the operator. */
export class SetupError extends Error {
  override readonly name = "SetupError";
  /** Identifies the problems for which an application can add advice about its own settings. */
  readonly code: "COMMAND_NOT_FOUND" | "COMMAND_NOT_BOUND" | undefined;

  constructor(message?: string, options?: ErrorOptions & { code?: SetupError["code"] }) {
    super(message, options);
    this.code = options?.code;
  }
}
