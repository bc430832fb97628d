type LogMethod = (fields: object, message: string) => void;

/** What the packages need of a logger. */
export interface Logger {
  readonly debug: LogMethod;
  readonly info: LogMethod;
  readonly warn: LogMethod;
  readonly error: LogMethod;
  /** Lets a caller skip the work of a line that would not be written. */
  isLevelEnabled?(level: "debug"): boolean;
}
