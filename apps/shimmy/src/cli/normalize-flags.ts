import type { Option } from "../settings/setting.ts";
import { UsageError } from "../usage-error.ts";
import { suggestFlag } from "./suggestions.ts";

/** Matches `--name` and `-name`, with or without `=value`. */
const FLAG = /^--?([\w-]+)(?:=(.*))?$/s;
/** Matches a short flag that is followed directly by its value, such as `-P80` or `-d/app`. */
const SHORT_FLAG_WITH_VALUE = /^-([A-Za-z])(.+)$/s;

const isFlag = (arg: string) => arg.startsWith("-") && arg !== "-";

/**
 * Rewrites every flag as `--long-name=value`. Throws a `UsageError` for an unknown flag or a missing value.
 *
 * The Go shim, which shimmy replaces, accepts several spellings that yargs would misread: yargs takes
 * `-port 80` as four short flags and `--h2c=yes` as false. The rewritten form also lets a command's own flags
 * come before the command's name, because yargs need not know a flag to see where its value ends.
 */
export function normalizeFlags(args: readonly string[], options: Readonly<Record<string, Option>>): string[] {
  const normalized: string[] = [];
  const remaining = [...args];
  for (let arg = remaining.shift(); arg !== undefined; arg = remaining.shift()) {
    if (arg === "--") return [...normalized, arg, ...remaining];
    if (!isFlag(arg)) {
      normalized.push(arg);
      continue;
    }
    const { name, option, inlineValue } = identifyFlag(arg, options);
    const { placeholder } = option.type;
    // A type without a placeholder is a boolean switch, so the next argument is not its value.
    const value = inlineValue ?? (placeholder ? remaining.shift() : "true");
    if (value === undefined) throw new UsageError(`--${name} needs a value: ${placeholder}`);
    normalized.push(`--${name}=${value}`);

    // The arguments after --help or --version are dropped, so that a mistake in them cannot cause an error.
    // Only the next word is kept, because it may name a command, as in `shimmy --help serve`.
    if (name === "help" || name === "version")
      return [...normalized, ...remaining.slice(0, 1).filter((next) => !isFlag(next))];
  }
  return normalized;
}

function identifyFlag(
  arg: string,
  options: Readonly<Record<string, Option>>,
): { name: string; option: Option; inlineValue: string | undefined } {
  for (const [, typedName, inlineValue] of nameAndValueSplits(arg)) {
    const entry = Object.entries(options).find(
      ([name, { short }]) => typedName === name || typedName === short,
    );
    if (entry) return { name: entry[0], option: entry[1], inlineValue };
  }
  // The value is left out of the message, because it may be a secret.
  const typedFlag = arg.replace(/=.*/s, "");
  const suggestion = suggestFlag(typedFlag, Object.keys(options));
  const advice = suggestion ? `did you mean --${suggestion}?` : "see shimmy --help";
  throw new UsageError(`unknown flag ${JSON.stringify(typedFlag)}; ${advice}`);
}

/**
 * Returns the ways to split `arg`, most likely first. Each is a match whose groups are the name and the
 * value.
 */
function nameAndValueSplits(arg: string): RegExpExecArray[] {
  const wholeName = FLAG.exec(arg);
  // A word such as `-cmd` is more likely a mistyped long flag than `-c md`. So a word is read as a short flag
  // and its value only if it cannot be a flag's name, as in `-d/app`, or if the value starts with a digit, as
  // in `-n4`.
  const mayBeShortFlag = !wholeName || /^-.\d/.test(arg);
  return [wholeName, mayBeShortFlag ? SHORT_FLAG_WITH_VALUE.exec(arg) : null].filter(
    (match) => match !== null,
  );
}
