import { UsageError } from "../usage-error.ts";
import type { Option } from "./setting.ts";
import { InvalidValueError } from "./value-types.ts";

/**
 * Parses one option from its flags, or else from its environment variable, or else from its default.
 * An empty variable counts as unset. If the flag is repeated, a list option keeps every value, and any other
 * option keeps the last value.
 *
 * @param source The flag or variable to name in a `UsageError`.
 * @param flagValues The text of each occurrence of the flag, or undefined if the flag was not given.
 */
export function parseOption(
  { type, default: defaultText }: Option,
  source: string,
  flagValues?: readonly string[],
  envValue?: string,
): unknown {
  const fallback = envValue || defaultText;
  // Only list types have `split`. A list's variable or default holds all its items in one string.
  const texts = flagValues ?? (fallback === undefined ? [] : (type.split?.(fallback) ?? [fallback]));
  const items = texts.map((text) => {
    try {
      return type.parse(text);
    } catch (error) {
      if (!(error instanceof InvalidValueError)) throw error;
      // The message of an `InvalidValueError` describes the values that are allowed.
      throw new UsageError(describeInvalidValue(source, text, error.message), { cause: error });
    }
  });
  return type.split ? items : items.at(-1);
}

/** Returns a message such as `--port is "abc"; expected a whole number from 0 to 65535`. */
export function describeInvalidValue(source: string, text: string, expected: string): string {
  return `${source} is ${JSON.stringify(text)}; expected ${expected}`;
}
