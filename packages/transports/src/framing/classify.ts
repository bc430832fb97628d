// Distinguishes a function's reply from other output that contains the call's id, such as a JSON log line.
import { topLevelKeys } from "./brackets.ts";
import type { Message } from "./message-buffer.ts";

/**
 * The key that marks a message as part of the protocol: `jsonrpc`, or `$id` in the older "flat" format,
 * which is not JSON-RPC. Hand-written functions may leave it out.
 */
export type EnvelopeKey = "jsonrpc" | "$id";

/** Keys that may appear in a reply with no result. Any other key suggests a log entry. */
const PROTOCOL_KEYS = ["jsonrpc", "id", "$id", "error"];

/**
 * Whether the message has this top-level key. Only the two ends of an oversized message are kept, so its
 * structure is unknown, and the key counts wherever it appears.
 */
export function hasKey({ bytes, tooLarge }: Message, key: string): boolean {
  if (tooLarge) return bytes.includes(`"${key}"`);
  for (const each of topLevelKeys(bytes)) if (each === key) return true;
  return false;
}

/**
 * Whether a line is a JSON log entry: valid JSON that has neither a result nor an error. Invalid JSON, and an
 * object that has only protocol keys such as `id`, are not log entries. They are treated as malformed
 * replies, so that the caller gets an error at once instead of a timeout.
 */
export function isLogLine(line: Message): boolean {
  if (line.tooLarge || hasKey(line, "result")) return false;
  const fields = parseObject(line.bytes);
  if (!fields || "result" in fields || (fields.error ?? null) !== null) return false;
  return Object.keys(fields).some((key) => !PROTOCOL_KEYS.includes(key));
}

/** Whether a message is a JSON-RPC notification or request, which may mention the call's id in its params. */
export function isNotification(message: Message): boolean {
  return isLogLine(message) && hasKey(message, "method");
}

function parseObject(bytes: Buffer): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(bytes.toString());
    return typeof value === "object" && value !== null ? (value as Record<string, unknown>) : undefined;
  } catch {
    return undefined;
  }
}
