import { toUtf8 } from "./encoding.ts";
import { endOfString, type JsonObject, only, readObject } from "./outline.ts";
import { checkSyntax } from "./syntax.ts";
import { isSpace, type JsonText, OPEN_BRACE, QUOTE, SPACE } from "./text.ts";

/**
 * Checks a document and returns its value as compact UTF-8, or throws a SyntaxError. Large bodies are
 * not copied: the result is a view of `bytes`, whose white space is moved to the end.
 */
export function parseJson(bytes: Uint8Array, maxDepth: number, charset?: string): JsonText {
  const utf8 = toUtf8(bytes, charset);
  if (utf8[0] !== OPEN_BRACE && utf8.every(isSpace)) throw new SyntaxError("it is empty");
  checkSyntax(utf8, maxDepth);
  return compact(utf8);
}

/** Like `parseJson`, and finds the named members. For an envelope, whose contents have limits of their own. */
export function parseMembers(bytes: Uint8Array, ...keys: string[]): JsonObject {
  return readObject(parseJson(bytes, Number.POSITIVE_INFINITY), only(...keys));
}

function compact(bytes: Uint8Array): JsonText {
  let kept = 0;
  let at = 0;
  while (at < bytes.length) {
    const byte = bytes[at] as number;
    if (byte === QUOTE) {
      const end = endOfString(bytes, at);
      if (kept < at) bytes.copyWithin(kept, at, end);
      kept += end - at;
      at = end;
    } else {
      if (!isSpace(byte)) bytes[kept++] = byte;
      at++;
    }
  }
  if (kept === bytes.length) return bytes;
  bytes.fill(SPACE, kept);
  return bytes.subarray(0, kept);
}
