// The envelopes in which a call reaches a function.
import { commaSeparated, contentOf, json } from "./json/compose.ts";
import type { JsonPieces } from "./json/text.ts";

export type MessageFormat = "nested" | "flat";

export function rpcMessage(format: MessageFormat, id: number, method: string, payload: JsonPieces) {
  if (format === "flat") return flatten(json`"$id":${id},"command":${method}`, payload);
  return json`{"jsonrpc":"2.0","id":${id},"method":${method},"params":[${payload}]}`;
}

export function fileMessage(format: MessageFormat, command: string, payload: JsonPieces) {
  if (format === "flat") return flatten(json`"command":${command}`, payload);
  return json`{"command":${command},"params":${payload}}`;
}

function flatten(envelope: JsonPieces, payload: JsonPieces): JsonPieces {
  return json`{${commaSeparated([envelope, contentOf(payload)])}}`;
}
