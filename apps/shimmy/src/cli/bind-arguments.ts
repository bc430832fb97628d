import { parseOption } from "../settings/parse-option.ts";
import type { FlagValues } from "../settings/setting.ts";
import { UsageError } from "../usage-error.ts";
import { type Command, commandSyntax } from "./command.ts";

/** Added to errors, in case the user typed the evaluation function's command line without `--` before it. */
export const DOUBLE_DASH_HINT =
  "the function's own command goes after --, as in: shimmy serve -- python main.py";

/**
 * Returns the values of a command's positionals and options, by name. yargs cannot assign the positionals,
 * because it cannot skip an optional one and fill a later one. For example, `shimmy invoke request.json`
 * gives the `file` positional, but omits the optional positionals that come before `file`.
 */
export function bindArguments(
  command: Command,
  positionalArgs: readonly string[],
  flags: FlagValues,
): Record<string, unknown> {
  const values: Record<string, unknown> = {};
  const remaining = [...positionalArgs];
  const usage = `usage: ${commandSyntax(command)}`;

  for (const [name, { required, variadic, matches }] of Object.entries(command.positionals ?? {})) {
    const [next] = remaining;
    const isGiven = next !== undefined && (matches?.(next) ?? true);
    if (required && !isGiven) throw new UsageError(`missing argument <${name}>; ${usage}`);
    if (variadic) values[name] = isGiven ? remaining.splice(0) : [];
    else if (isGiven) values[name] = remaining.shift();
  }
  if (remaining.length > 0) {
    // Only commands that run the evaluation function have `settingsInHelp`.
    const runsFunction = command.settingsInHelp !== undefined;
    const hint = runsFunction ? ` (${DOUBLE_DASH_HINT})` : "";
    throw new UsageError(`unexpected argument ${JSON.stringify(remaining[0])}; ${usage}${hint}`);
  }

  for (const [name, option] of Object.entries(command.options ?? {}))
    values[name] = parseOption(option, `--${name}`, flags.get(name));
  return values;
}
