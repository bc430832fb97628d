import { allFields, kindOf, parseFields } from "@shimmy/protocol/internal";

/**
 * Splits a JSON object into its fields. Each value stays JSON text, so that `2.0` does not become `2`.
 * Any fields after the first `maxFields` are left out.
 *
 * Throws a `SyntaxError` if `json` is invalid or is not an object. The error's message is worded to follow
 * the caller's own, as in "the row is not a JSON object: it is another kind of JSON value".
 */
export function splitObject(json: string, maxFields = Number.POSITIVE_INFINITY): Map<string, string> {
  // This checks the syntax without building the values. It is given no keys, because it is slow with many.
  const { text } = parseFields(Buffer.from(json));
  if (kindOf(text) !== "object") throw new SyntaxError("it is another kind of JSON value");
  const fields = new Map<string, string>();
  for (const [name, bytes] of allFields(text)) {
    if (fields.size === maxFields) break;
    fields.set(name, Buffer.from(bytes).toString());
  }
  return fields;
}

/** The reverse of `splitObject`. */
export function joinObject(fields: Iterable<readonly [name: string, json: string]>): string {
  return `{${Array.from(fields, ([name, json]) => `${JSON.stringify(name)}:${json}`).join(",")}}`;
}
