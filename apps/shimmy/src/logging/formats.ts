// Each format takes a line of JSON from pino, and returns the text to write. Both end with a newline.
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
  readonly worker?: number;
  readonly stream?: string;
  readonly last_output?: readonly string[];
  readonly traceback?: string;
  readonly err?: SerializedError;
}

const CONTROL_CHARACTERS = /(?!\t)[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;
const NOT_PRINTABLE_ASCII = /[^ -~]/;

/**
 * Replaces control characters with `\uXXXX` escapes, so that untrusted text cannot forge a log line, send
 * commands to a terminal or reverse the text direction. The escapes are also valid inside JSON strings.
 */
export function escapeControlCharacters(text: string): string {
  if (!NOT_PRINTABLE_ASCII.test(text)) return text;
  return text.replace(
    CONTROL_CHARACTERS,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** The production format. JSON itself escapes only the ASCII control characters, so this escapes the rest. */
export function formatJson(jsonLine: string): string {
  return `${escapeControlCharacters(jsonLine.trimEnd())}\n`;
}

/** The development format, for example `09:00:00.000 INFO  [worker 1] worker ready  pid=42`. */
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

/** Replaces pino's error serializer, which logs every property. A property might hold a student's request. */
export function serializeError(error: unknown): SerializedError {
  if (!(error instanceof Error)) {
    const text = typeof error === "string" ? error : inspect(error, { depth: 0 });
    return { type: typeof error, message: text, stack: text };
  }
  const cause = error.cause instanceof Error ? `\ncaused by: ${error.cause.stack}` : "";
  return { type: error.name, message: error.message, stack: `${error.stack}${cause}` };
}
