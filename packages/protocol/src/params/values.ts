// Converts JSON text to values for TypeBox, the JSON Schema validator, without losing the digits of numbers.
import { endOfString, endOfValue, readString, readToken } from "../json/read.ts";
import {
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COMMA,
  type JsonText,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
} from "../json/text.ts";
import { compareDecimals, type Decimal, parseDecimal } from "./decimal.ts";

/**
 * A JSON number. It is held as a double if that double prints as the same decimal value, as `0.1` does. Any
 * other number, such as `9007199254740993`, is held as a symbol whose description is the number's text. A
 * symbol is used because TypeBox cannot mistake it for another JSON type.
 */
export type ExactNumber = number | symbol;

const EMPTY_PROTOTYPE = Object.create(null);

/** Returns an object that inherits nothing, so that `toString` and `__proto__` are ordinary keys. */
export function emptyObject<T>(): Record<string, T> {
  // V8 stores an object with an empty prototype more compactly than one from `Object.create(null)`.
  return Object.create(EMPTY_PROTOTYPE);
}

/**
 * Like `JSON.parse`, but objects inherit nothing and numbers are converted by `toNumber`. `text` must be
 * valid JSON with no whitespace between tokens.
 */
export function parseValue(text: JsonText, toNumber: (text: string) => unknown = exactNumber): unknown {
  let at = 0;

  function nextString(): string {
    const start = at;
    at = endOfString(text, start);
    return readString(text, start, at);
  }

  /** Skips the next byte if it is a comma or `closer`, and returns whether another element follows. */
  function hasNext(closer: number): boolean {
    const byte = text[at];
    if (byte === COMMA || byte === closer) at++;
    return byte !== closer;
  }

  function nextValue(): unknown {
    if (text[at] === QUOTE) return nextString();
    const start = at++;
    if (text[start] === OPEN_BRACKET) {
      const array: unknown[] = [];
      while (hasNext(CLOSE_BRACKET)) array.push(nextValue());
      // `push` reserves spare capacity, and the copy drops it. This matters when there are many short arrays.
      return array.slice();
    }
    if (text[start] === OPEN_BRACE) {
      const object = emptyObject();
      while (hasNext(CLOSE_BRACE)) {
        const key = nextString();
        at++; // Skips the colon.
        object[key] = nextValue();
      }
      return object;
    }
    at = endOfValue(text, start);
    const token = readToken(text, start, at);
    return /^[-\d]/.test(token) ? toNumber(token) : JSON.parse(token);
  }

  return nextValue();
}

/** Converts the text of a JSON number to an `ExactNumber`. */
export function exactNumber(text: string): ExactNumber {
  const value = Number(text);
  // A double preserves 15 significant digits, so a short number without an exponent needs no further check.
  if (text.length <= 15 && !/e/i.test(text)) return value;
  const isExact =
    String(value) === text ||
    (Number.isFinite(value) && compareDecimals(toDecimal(value), parseDecimal(text)) === 0);
  return isExact ? value : Symbol(text);
}

/** Returns the nearest double, but never rounds a number to infinity, or a nonzero number to zero. */
export function approximateNumber(text: string): number {
  const magnitude = Math.min(Math.max(Math.abs(Number(text)), Number.MIN_VALUE), Number.MAX_VALUE);
  return parseDecimal(text).sign * magnitude;
}

export function isNumber(value: unknown): value is ExactNumber {
  return typeof value === "number" || typeof value === "symbol";
}

export function toDecimal(value: ExactNumber): Decimal {
  return parseDecimal(typeof value === "number" ? String(value) : (value.description ?? ""));
}

/** Returns a key for a value. Two keys are equal if and only if JSON Schema considers the values equal. */
export function equalityKey(value: unknown): string {
  if (typeof value === "symbol") {
    const { sign, digits, exponent } = toDecimal(value);
    // The exponent may have very many digits, and a bigint converts to hexadecimal faster than to decimal.
    return `#${sign}.${digits}^${exponent.toString(16)}`;
  }
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(equalityKey).join()}]`;
  const entries = Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}:${equalityKey(item)}`);
  return `{${entries.sort().join()}}`;
}
