import pino from "pino";
import { LogDestination } from "./destination.ts";
import { formatJson, formatReadable, serializeError } from "./formats.ts";
import type { LogOptions } from "./options.ts";

type ErrorListener = (fields: object, message: string) => void;

/** The logger, with the operations that control it. */
export interface Logging {
  readonly log: pino.Logger;
  /**
   * Waits until the buffered lines are written. Call this before the process exits or is frozen by Lambda.
   */
  flush(): Promise<void>;
  /**
   * Calls `listener` on every `error` call to `log` or a child logger, even if the configured log level hides
   * errors.
   */
  onError(listener: ErrorListener): void;
}

/** Starts logging to stderr. */
export function startLogging(options: LogOptions): Logging {
  // If stderr is a pipe, accessing `process.stderr` makes Node switch the pipe to non-blocking mode.
  // `LogDestination` relies on that mode.
  const { fd, isTTY } = process.stderr;
  const destination = new LogDestination(fd, (lines) =>
    logger.log.warn({ lines }, "the log is not being read fast enough, so lines were dropped"),
  );
  // Output to a terminal goes through `process.stderr`, because a Windows console otherwise garbles non-ASCII
  // text. The empty listener keeps a write error from crashing the process.
  const logger = createLogger(options, isTTY ? process.stderr.on("error", () => {}) : destination);
  return { ...logger, flush: () => destination.flush() };
}

/** Creates a pino logger that writes formatted lines to `output`. */
export function createLogger(
  { level, format }: LogOptions,
  output: pino.DestinationStream,
): Omit<Logging, "flush"> {
  const errorListeners: ErrorListener[] = [];
  // The levels `panic` and `fatal` turn logging off, but the error listeners must still be called. pino skips
  // the `logMethod` hook for a disabled level, so for these two levels pino is set to `error`, and the hook
  // discards the lines.
  const isSilent = level === "panic" || level === "fatal";
  const log = pino(
    {
      level: isSilent ? "error" : level,
      // This leaves out pino's default fields, `pid` and `hostname`.
      base: null,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: serializeError },
      hooks: {
        streamWrite: format === "production" ? formatJson : formatReadable,
        logMethod(args, writeLine, levelNumber) {
          if (!isSilent) writeLine.apply(this, args);
          if (levelNumber !== pino.levels.values.error) return;
          const [fields, message] = typeof args[0] === "string" ? [{}, args[0]] : args;
          for (const listener of errorListeners)
            listener({ ...this.bindings(), ...(fields as object) }, message ?? "");
        },
      },
    },
    output,
  );
  return { log, onError: (listener) => void errorListeners.push(listener) };
}
