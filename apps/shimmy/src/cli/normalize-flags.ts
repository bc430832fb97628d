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
 * shimmy replaces a program written in Go, and accepts the same spellings of flags. The argument parser,
 * yargs, would misread some of them: it takes `-port 80` as four short flags and `--h2c=yes` as false.
 *
 * The rewritten form also lets a command's own flags come before the command's name. yargs does not know
 * those flags yet, but with `=` it cannot confuse a flag's value with the command's name.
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
    // The placeholder stands for the flag's value in the help text. A flag without a placeholder is a boolean
    // switch, so the next argument is not its value.
    const value = inlineValue ?? (placeholder ? remaining.shift() : "true");
    if (value === undefined) throw new UsageError(`--${name} needs a value: ${placeholder}`);
    normalized.push(`--${name}=${value}`);

    // The arguments after --help or --version are dropped, so that a mistake in them cannot cause an error.
    // The next argument is kept unless it is a flag, because it may name a command: `shimmy --help serve`.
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
  // An API key must not be printed. If it is joined to its flag, as in `-kSECRET`, nothing shows where the key
  // starts, so the argument is not quoted at all.
  const keyFlag = /^(-k|--?auth-key)/.exec(arg)?.[0];
  if (keyFlag)
    throw new UsageError(`unknown flag that starts with ${keyFlag}; for the API key, write ${keyFlag} KEY`);
  // Any other value may be a secret too, so only the text before `=` is quoted.
  const typedFlag = arg.replace(/=.*/s, "");
  const suggestion = suggestFlag(typedFlag, Object.keys(options));
  const advice = suggestion ? `did you mean --${suggestion}?` : "see shimmy --help";
  throw new UsageError(`unknown flag ${JSON.stringify(typedFlag)}; ${advice}`);
}

/**
 * Returns the ways to split `arg` into a flag's name and value, most likely first. Each is a regular
 * expression match, with the name in group 1 and the value, if any, in group 2.
 */
function nameAndValueSplits(arg: string): RegExpExecArray[] {
  const flagMatch = FLAG.exec(arg);
  // `-cmd` is more likely a mistyped long flag than `-c md`. So `arg` is split after its first letter in only
  // two cases: `arg` does not match `FLAG` (`-d/app`), or the value starts with a digit (`-n4`).
  const mayBeShortFlag = !flagMatch || /^-.\d/.test(arg);
  return [flagMatch, mayBeShortFlag ? SHORT_FLAG_WITH_VALUE.exec(arg) : null].filter(
    (match) => match !== null,
  );
}
