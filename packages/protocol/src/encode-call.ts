// Wraps a request in an envelope, which is the outer JSON object that tells the function which method to run.
// The `payload` parameters hold the request, as an encoded JSON object.
import type { JsonChunks } from "./json/text.ts";
import { joinWithCommas, json, stripDelimiters } from "./json/write.ts";

/**
 * `nested` puts the request under the envelope's `params`. `flat`, the older format, puts the request's
 * fields directly in the envelope, next to `command`, which names the method.
 */
export type MessageFormat = "nested" | "flat";

/**
 * Encodes a call for the RPC interface, in which a long-running process receives many calls.
 *
 * @example
 * encodeRpcCall("nested", 7, "preview", json`{"response":1}`);
 * // {"jsonrpc":"2.0","id":7,"method":"preview","params":[{"response":1}]}
 * encodeRpcCall("flat", 7, "preview", json`{"response":1}`);
 * // {"$id":7,"command":"preview","response":1}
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

/** Encodes a request file for the file interface, in which each call starts a new process. */
export function encodeFileCall(format: MessageFormat, method: string, payload: JsonChunks): JsonChunks {
  if (format === "flat") return flatten(json`"command":${method}`, payload);
  return json`{"command":${method},"params":${payload}}`;
}

/** Builds one JSON object with the envelope's fields, followed by the request's fields. */
function flatten(envelopeFields: JsonChunks, payload: JsonChunks): JsonChunks {
  return json`{${joinWithCommas([envelopeFields, stripDelimiters(payload)])}}`;
}
