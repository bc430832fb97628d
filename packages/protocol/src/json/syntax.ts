import { NestingError, syntaxErrorAt, unexpectedTokenError } from "./syntax-error.ts";
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  encode,
  isWhitespace,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  SPACE,
} from "./text.ts";

const MINUS = 0x2d;
const PLUS = 0x2b;
const DOT = 0x2e;
const ZERO = 0x30;
const NINE = 0x39;
const UPPER_E = 0x45;
const LOWER_E = 0x65;
const LOWER_U = 0x75;
const SHORT_ESCAPES = new Set(encode('"\\/bfnrt'));
const HEX_DIGITS = new Set(encode("0123456789abcdefABCDEF"));
/** The bytes of each literal, keyed by its first byte. */
const LITERALS = new Map(["true", "false", "null"].map((word) => [word.charCodeAt(0), encode(word)]));

/**
 * Throws a SyntaxError unless the bytes are one JSON value in UTF-8. Unlike `JSON.parse`, this function
 * builds no values and does not recurse, so its memory use depends only on the depth of nesting. Nesting
 * deeper than `maxDepth` throws a `NestingError`.
 */
export function checkSyntax(bytes: Uint8Array, maxDepth: number): void {
  // The closing bracket or brace of each array or object that is still open.
  const closers: number[] = [];
  let at = 0;
  // Each iteration starts where a value is expected.
  for (;;) {
    at = skipWhitespace(bytes, at);
    const first = bytes[at];
    if (first === OPEN_BRACE || first === OPEN_BRACKET) {
      if (closers.length === maxDepth) {
        throw new NestingError(syntaxErrorAt(bytes, at, `nesting past ${maxDepth} levels`).message);
      }
      const closer = first === OPEN_BRACE ? CLOSE_BRACE : CLOSE_BRACKET;
      closers.push(closer);
      at = skipWhitespace(bytes, at + 1);
      if (bytes[at] !== closer) {
        if (closer === CLOSE_BRACE) at = skipKey(bytes, at);
        continue;
      }
    } else {
      at = skipWhitespace(bytes, skipScalar(bytes, at));
    }

    // A scalar has just ended, or an empty array or object is about to close. Only closing brackets or
    // braces, a comma or the end of the text may follow.
    while (closers.length > 0 && bytes[at] === closers.at(-1)) {
      closers.pop();
      at = skipWhitespace(bytes, at + 1);
    }
    if (closers.length === 0) break;
    const inObject = closers.at(-1) === CLOSE_BRACE;
    if (bytes[at] !== COMMA) throw unexpectedTokenError(bytes, at, inObject ? "',' or '}'" : "',' or ']'");
    at = inObject ? skipKey(bytes, skipWhitespace(bytes, at + 1)) : at + 1;
  }
  if (at < bytes.length) throw unexpectedTokenError(bytes, at, "the end");
}

// Each `skip` function validates one part of the text, and returns the offset after that part.

function skipWhitespace(bytes: Uint8Array, from: number): number {
  let at = from;
  while (at < bytes.length && isWhitespace(bytes[at])) at++;
  return at;
}

/** Skips an object's key and the colon after it. */
function skipKey(bytes: Uint8Array, from: number): number {
  if (bytes[from] !== QUOTE) throw unexpectedTokenError(bytes, from, "a key in double quotes");
  const at = skipWhitespace(bytes, skipString(bytes, from));
  if (bytes[at] !== COLON) throw unexpectedTokenError(bytes, at, "':'");
  return at + 1;
}

function skipScalar(bytes: Uint8Array, at: number): number {
  const first = bytes[at];
  if (first === QUOTE) return skipString(bytes, at);
  if (first === MINUS || isDigit(first)) return skipNumber(bytes, at);
  const literal = LITERALS.get(first ?? 0);
  if (!literal?.every((byte, index) => bytes[at + index] === byte))
    throw unexpectedTokenError(bytes, at, "a value");
  return at + literal.length;
}

function skipString(bytes: Uint8Array, from: number): number {
  let at = from + 1;
  while (at < bytes.length) {
    const byte = bytes[at] as number;
    if (byte === QUOTE) return at + 1;
    if (byte === BACKSLASH) at = skipEscape(bytes, at);
    else if (byte >= 0x80) at = skipMultibyte(bytes, at);
    else if (byte >= SPACE) at++;
    else throw syntaxErrorAt(bytes, at, "an unescaped line break or control character in a string");
  }
  throw syntaxErrorAt(bytes, from, "a string with no closing quote");
}

function skipEscape(bytes: Uint8Array, at: number): number {
  const letter = bytes[at + 1] ?? 0;
  if (SHORT_ESCAPES.has(letter)) return at + 2;
  // The only other valid escape is `\uXXXX`, which has six bytes.
  let end = at + 2;
  while (letter === LOWER_U && end < at + 6 && HEX_DIGITS.has(bytes[end] ?? 0)) end++;
  if (end === at + 6) return end;
  throw syntaxErrorAt(bytes, at, "an invalid escape in a string (write a backslash as \\\\)");
}

/**
 * Validates one UTF-8 sequence, using the byte ranges in RFC 3629. The range of the second byte rules out
 * overlong forms, surrogates and code points past U+10FFFF.
 */
function skipMultibyte(bytes: Uint8Array, at: number): number {
  const lead = bytes[at] as number;
  const end = at + (lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2);
  const second = bytes[at + 1] ?? 0;
  const lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  let valid = lead >= 0xc2 && lead <= 0xf4 && second >= lowest && second <= highest;
  // Any further bytes must be continuation bytes, which have the form 10xxxxxx.
  for (let next = at + 2; valid && next < end; next++) valid = ((bytes[next] ?? 0) & 0xc0) === 0x80;
  if (valid) return end;
  throw syntaxErrorAt(bytes, at, "bytes that are not valid UTF-8");
}

function skipNumber(bytes: Uint8Array, from: number): number {
  let at = bytes[from] === MINUS ? from + 1 : from;
  at = bytes[at] === ZERO ? at + 1 : skipDigits(bytes, at);
  if (bytes[at] === DOT) at = skipDigits(bytes, at + 1);
  if (bytes[at] === LOWER_E || bytes[at] === UPPER_E) {
    const signed = bytes[at + 1] === MINUS || bytes[at + 1] === PLUS;
    at = skipDigits(bytes, at + (signed ? 2 : 1));
  }
  return at;
}

function skipDigits(bytes: Uint8Array, from: number): number {
  let at = from;
  while (isDigit(bytes[at])) at++;
  if (at === from) throw unexpectedTokenError(bytes, at, "a digit");
  return at;
}

function isDigit(byte: number | undefined): boolean {
  return byte !== undefined && byte >= ZERO && byte <= NINE;
}
