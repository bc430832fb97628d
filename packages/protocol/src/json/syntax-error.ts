import { decode, NEWLINE } from "./text.ts";

/** The error for text that is nested more deeply than the limit allows. Such text may still be valid JSON. */
export class NestingError extends SyntaxError {}

/**
 * Returns an error that gives the line and column of the byte offset `at`. The message does not quote the
 * surrounding text, because that text may be an evaluation function's reply and contain the teacher's answer.
 */
export function syntaxErrorAt(bytes: Uint8Array, at: number, problem: string): SyntaxError {
  let line = 1;
  let column = 1;
  for (let index = 0; index < at; index++) {
    const byte = bytes[index] as number;
    if (byte === NEWLINE) {
      line++;
      column = 1;
    } else if ((byte & 0xc0) !== 0x80) {
      // UTF-8 continuation bytes (10xxxxxx) do not start a new character.
      column++;
    }
  }
  return new SyntaxError(`${problem} at line ${line}, column ${column}`);
}

/** Returns an error such as "expected ':' but found '1' at line 2, column 5". */
export function unexpectedTokenError(bytes: Uint8Array, at: number, expected: string): SyntaxError {
  // "Infinity" is the longest token that `describeToken` recognises.
  const found = describeToken(bytes.subarray(at, at + "Infinity".length));
  return syntaxErrorAt(bytes, at, `expected ${expected} but found ${found}`);
}

function describeToken(bytes: Uint8Array): string {
  const text = decode(bytes);
  const nonFinite = /^(NaN|Infinity)/.exec(text);
  if (nonFinite) return `${nonFinite[0]} (JSON has no NaN or Infinity)`;
  const [character] = text;
  if (character === undefined) return "the end";
  if (character === "\0") return "a zero byte (UTF-16 needs a byte-order mark or a charset)";
  // The decoder substitutes U+FFFD for invalid bytes.
  if (character === "\ufffd") return "bytes that are not valid UTF-8";
  const isPrintableAscii = /[!-~]/.test(character);
  if (isPrintableAscii) return `'${character}'`;
  return `U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`;
}
