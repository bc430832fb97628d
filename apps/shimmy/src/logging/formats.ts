// The log formats and their helpers. Each format takes a line of JSON from pino, the logging library, and
// returns the text to write, including the final newline.
import { inspect } from "node:util";

interface SerializedError {
  readonly type: string;
  readonly message: string;
  readonly stack: string;
}

/** The fields of a log record that the readable format treats specially. */
interface LogRecord {
  readonly level: string;
  readonly time: string;
  readonly msg: string;
  /** The number of the worker process that the record is about. */
  readonly worker?: number;
  /** `stdout` or `stderr`, if `msg` is a line that the worker printed. */
  readonly stream?: string;
  /** The last lines that a worker printed before it failed. */
  readonly last_output?: readonly string[];
  readonly traceback?: string;
  readonly err?: SerializedError;
}

/**
 * Matches text direction controls, Unicode's line and paragraph separators, and every control character
 * except tab.
 */
const CONTROL_CHARACTERS = /(?!\t)[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;
const NOT_PRINTABLE_ASCII = /[^ -~]/;

/**
 * Replaces control characters with `\uXXXX` escapes, so that untrusted text cannot forge a log line, send
 * commands to a terminal or reverse the text direction. The escapes are also valid inside JSON strings.
 */
export function escapeControlCharacters(text: string): string {
  // Most text is printable ASCII, and this quick test spares such text the slower replacement.
  if (!NOT_PRINTABLE_ASCII.test(text)) return text;
  return text.replace(CONTROL_CHARACTERS, toUnicodeEscape);
}

/** Returns the `\uXXXX` escape for one UTF-16 code unit. */
export function toUnicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/**
 * Formats a line for production, as JSON. pino has escaped only the control characters below U+0020, so
 * the others are escaped here.
 */
export function formatJson(jsonLine: string): string {
  return `${escapeControlCharacters(jsonLine.trimEnd())}\n`;
}

/** Formats a line for development, as in `09:00:00.000 INFO  [worker 1] worker ready  pid=42`. */
export function formatReadable(jsonLine: string): string {
  const record: LogRecord = JSON.parse(jsonLine);
  const {
    level,
    time,
    msg,
    worker,
    stream,
    last_output: lastOutput = [],
    traceback,
    err,
    ...otherFields
  } = record;
  const timeOfDay = time.slice("YYYY-MM-DDT".length, -"Z".length);
  const origin = worker === undefined ? "" : `[worker ${worker}${stream ? ` ${stream}` : ""}] `;
  let firstLine = `${timeOfDay} ${level.toUpperCase().padEnd(5)} ${origin}${msg}`;
  for (const [name, value] of Object.entries(otherFields))
    firstLine += `  ${name}=${typeof value === "object" ? JSON.stringify(value) : value}`;
  const quotedLines = [...lastOutput, ...((traceback ?? err?.stack)?.split("\n") ?? [])].map(
    (line) => `    | ${line}`,
  );
  return `${[firstLine, ...quotedLines].map(escapeControlCharacters).join("\n")}\n`;
}

/**
 * Serializes only an error's name, message and stack, and the stack of its cause. pino's own serializer logs
 * every property, and a property might hold a student's request.
 */
export function serializeError(error: unknown): SerializedError {
  if (!(error instanceof Error)) {
    const text = typeof error === "string" ? error : inspect(error, { depth: 0 });
    return { type: typeof error, message: text, stack: text };
  }
  const cause = error.cause instanceof Error ? `\ncaused by: ${error.cause.stack}` : "";
  return { type: error.name, message: error.message, stack: `${error.stack}${cause}` };
}
