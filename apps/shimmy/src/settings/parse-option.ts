import { UsageError } from "../usage-error.ts";
import type { Option } from "./setting.ts";
import { InvalidValueError } from "./value-types.ts";

/**
 * Parses one option from its flags, or else from its environment variable, or else from its default.
 * If a flag that is not a list is repeated, the last value wins.
 *
 * @param source The flag or variable to name in a `UsageError`.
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
      throw new UsageError(describeInvalidValue(source, text, error.message), { cause: error });
    }
  });
  return type.split ? items : items.at(-1);
}

/** Returns a message such as `--port is "abc"; expected a whole number from 0 to 65535`. */
export function describeInvalidValue(source: string, text: string, expected: string): string {
  return `${source} is ${JSON.stringify(text)}; expected ${expected}`;
}
