type LogMethod = (fields: object, message: string) => void;

/** What the packages need of a logger. pino's fits. */
export interface Logger {
  readonly debug: LogMethod;
  readonly info: LogMethod;
  readonly warn: LogMethod;
  readonly error: LogMethod;
}
