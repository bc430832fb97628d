import { toUtf8 } from "./encoding.ts";
import { endOfString, type JsonObject, keyIn, readObject } from "./read.ts";
import { checkSyntax } from "./syntax.ts";
import { isWhitespace, type JsonText, OPEN_BRACE, QUOTE, SPACE } from "./text.ts";

/**
 * Validates a JSON document and returns it as UTF-8, without the whitespace between tokens. Throws a
 * SyntaxError if the document is invalid. To avoid copying a large body, this function modifies UTF-8 input
 * in place and returns a view of `bytes`.
 */
export function parseJson(bytes: Uint8Array, maxDepth: number, charset?: string): JsonText {
  const utf8 = toUtf8(bytes, charset);
  if (utf8[0] !== OPEN_BRACE && utf8.every(isWhitespace)) throw new SyntaxError("it is empty");
  checkSyntax(utf8, maxDepth);
  return compact(utf8);
}

/**
 * Validates a JSON document and returns the JSON text of the named top-level fields. Like `parseJson`, it
 * removes whitespace from `bytes` in place. Nesting is not limited, so use it only for an outer message, such
 * as a Lambda event, whose contents are validated later.
 *
 * @example
 * const body = parseFields(eventBytes, "body").fields.get("body");
 */
export function parseFields(bytes: Uint8Array, ...keys: string[]): JsonObject {
  return readObject(parseJson(bytes, Number.POSITIVE_INFINITY), keyIn(...keys));
}

/** Removes whitespace in place. The freed bytes become spaces, so that `bytes` is still valid JSON. */
function compact(bytes: Uint8Array): JsonText {
  let writeAt = 0;
  let at = 0;
  while (at < bytes.length) {
    const byte = bytes[at] as number;
    if (byte === QUOTE) {
      const end = endOfString(bytes, at);
      if (writeAt < at) bytes.copyWithin(writeAt, at, end);
      writeAt += end - at;
      at = end;
    } else {
      if (!isWhitespace(byte)) bytes[writeAt++] = byte;
      at++;
    }
  }
  if (writeAt === bytes.length) return bytes;
  bytes.fill(SPACE, writeAt);
  return bytes.subarray(0, writeAt);
}
