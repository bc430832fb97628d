import { expect, test } from "vitest";
import { bytesOf, requestOf } from "../test/helpers.ts";
import { byteLength, chunksToString, encodeFileCall, encodeRpcCall, json } from "./internal.ts";

const FIELDS = '"response":2.0,"answer":"é","params":{}';
/** Returns a payload with `FIELDS`. A healthcheck ignores the request's body, so its payload is `{}`. */
const payloadOf = (command) => requestOf(`{${FIELDS}}`, command).payload;

test.each([
  ["nested", "eval", `{"jsonrpc":"2.0","id":7,"method":"eval","params":[{${FIELDS}}]}`],
  ["nested", "healthcheck", '{"jsonrpc":"2.0","id":7,"method":"healthcheck","params":[{}]}'],
  ["flat", "eval", `{"$id":7,"command":"eval",${FIELDS}}`],
  ["flat", "healthcheck", '{"$id":7,"command":"healthcheck"}'],
])("in the %s message format, an RPC call to %s is encoded as %s", (format, command, text) => {
  expect(chunksToString(encodeRpcCall(format, 7, command, payloadOf(command)))).toBe(text);
});

test.each([
  ["nested", "eval", `{"command":"eval","params":{${FIELDS}}}`],
  ["nested", "healthcheck", '{"command":"healthcheck","params":{}}'],
  ["flat", "eval", `{"command":"eval",${FIELDS}}`],
  ["flat", "healthcheck", '{"command":"healthcheck"}'],
])("in the %s message format, the request file for %s is encoded as %s", (format, command, text) => {
  expect(chunksToString(encodeFileCall(format, command, payloadOf(command)))).toBe(text);
});

test("the json template escapes strings, and inserts existing JSON text unchanged", () => {
  const chunks = json`[${'é"\n'},${0},${false},${bytesOf("2.0")},${json`{}`}]`;
  expect(chunksToString(chunks)).toBe('["é\\"\\n",0,false,2.0,{}]');
  // The output has 24 characters, and "é" takes two bytes.
  expect(byteLength(chunks)).toBe(25);
});
