type LogMethod = (fields: object, message: string) => void;

/** The logger that shimmy's packages accept. A logger from the pino library fits this interface. */
export interface Logger {
  readonly debug: LogMethod;
  readonly info: LogMethod;
  readonly warn: LogMethod;
  readonly error: LogMethod;
  /** Lets a caller avoid building a debug entry that would be discarded. */
  isLevelEnabled?(level: "debug"): boolean;
}
