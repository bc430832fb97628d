// Distinguishes a function's reply from other output that contains the call's id, such as a JSON log line.
import { topLevelKeys } from "./brackets.ts";
import type { Message } from "./message-buffer.ts";

/**
 * The key that marks a message as part of the protocol. The key is `jsonrpc` in JSON-RPC, and `$id` in the
 * older "flat" format. A hand-written function may omit this key from its replies.
 */
export type EnvelopeKey = "jsonrpc" | "$id";

/** Keys that may appear in a reply with no result. Any other key suggests a log entry. */
const PROTOCOL_KEYS = ["jsonrpc", "id", "$id", "error"];

/**
 * Whether the message has this top-level key. An oversized message cannot be parsed, because only its two
 * ends are kept. In such a message, the key counts at any depth.
 */
export function hasKey({ bytes, tooLarge }: Message, key: string): boolean {
  if (tooLarge) return bytes.includes(`"${key}"`);
  for (const each of topLevelKeys(bytes)) if (each === key) return true;
  return false;
}

/**
 * Whether a line is a JSON log entry: an object with no `result`, no `error` other than null, and at least
 * one key outside `PROTOCOL_KEYS`. Invalid JSON is not a log entry, and neither is an object with only
 * protocol keys. Such a line may be a malformed reply, which should fail the call at once, not by a timeout.
 */
export function isLogLine(line: Message): boolean {
  if (line.tooLarge || hasKey(line, "result")) return false;
  const fields = parseObject(line.bytes);
  if (!fields || "result" in fields || (fields.error ?? null) !== null) return false;
  return Object.keys(fields).some((key) => !PROTOCOL_KEYS.includes(key));
}

/**
 * Whether a message is a JSON-RPC notification or request. Such a message is never the reply, even if its
 * params contain the call's id.
 */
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
