// Wraps a request in the envelope in which it is sent to the function.
import type { JsonChunks } from "./json/text.ts";
import { joinWithCommas, json, stripDelimiters } from "./json/write.ts";

/**
 * `nested` puts the request under the envelope's `params`. `flat`, the older format, puts the request's
 * fields next to `command`.
 */
export type MessageFormat = "nested" | "flat";

/**
 * Encodes a call for the RPC interface.
 *
 * @example
 * encodeRpcCall("nested", 7, "preview", json`{"response":1}`);
 * // {"jsonrpc":"2.0","id":7,"method":"preview","params":[{"response":1}]}
 */
export function encodeRpcCall(
  format: MessageFormat,
  id: number,
  method: string,
  payload: JsonChunks,
): JsonChunks {
  if (format === "flat") return flatten(json`"$id":${id},"command":${method}`, payload);
  return json`{"jsonrpc":"2.0","id":${id},"method":${method},"params":[${payload}]}`;
}

/** Encodes the contents of a request file, for the file interface. */
export function encodeFileCall(format: MessageFormat, command: string, payload: JsonChunks): JsonChunks {
  if (format === "flat") return flatten(json`"command":${command}`, payload);
  return json`{"command":${command},"params":${payload}}`;
}

function flatten(envelopeFields: JsonChunks, payload: JsonChunks): JsonChunks {
  return json`{${joinWithCommas([envelopeFields, stripDelimiters(payload)])}}`;
}
