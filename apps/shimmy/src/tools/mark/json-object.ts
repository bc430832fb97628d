import { parseFields } from "@shimmy/protocol/internal";

/**
 * Splits a JSON object into its fields. Each value stays JSON text, so that `2.0` does not become `2`.
 *
 * Throws a `SyntaxError` if `json` is invalid or is not an object. The error's message is worded to follow
 * the caller's own, as in "the row is not a JSON object: it is another kind of JSON value".
 */
export function splitObject(json: string): Map<string, string> {
  const value: unknown = JSON.parse(json);
  if (typeof value !== "object" || value === null || Array.isArray(value))
    throw new SyntaxError("it is another kind of JSON value");
  const { fields } = parseFields(Buffer.from(json), ...Object.keys(value));
  return new Map([...fields].map(([name, bytes]) => [name, Buffer.from(bytes).toString()]));
}

/** The reverse of `splitObject`. */
export function joinObject(fields: Iterable<readonly [name: string, json: string]>): string {
  return `{${Array.from(fields, ([name, json]) => `${JSON.stringify(name)}:${json}`).join(",")}}`;
}
