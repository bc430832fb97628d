import { bindArguments } from "../src/cli/bind-arguments.ts";
import { parseCommandLine } from "../src/cli/parser.ts";
import { COMMANDS } from "../src/commands/index.ts";
import { readSettings } from "../src/settings/settings.ts";
import { UsageError } from "../src/usage-error.ts";

/** Tests give arguments as an array, or as one string that is split at spaces. */
export const toArgs = (args) => (Array.isArray(args) ? args : args.split(" ").filter(Boolean));

/**
 * The settings that shimmy would run with, given these arguments and environment variables. shimmy requires a
 * function to run, so FUNCTION_COMMAND defaults to the dummy program "f".
 */
export function settingsOf(args, env = {}) {
  const { command, positionalArgs, flags = new Map() } = parseCommandLine(toArgs(args), COMMANDS);
  // `bindArguments` throws for an invalid argument. Its return value is not needed.
  if (command) bindArguments(command, positionalArgs, flags);
  return readSettings(flags, { FUNCTION_COMMAND: "f", ...env });
}

/**
 * Returns the message of the usage error that shimmy would exit with. If there is no error, returns
 * `{ accepted: settings }`, so that a failed assertion shows the settings.
 */
export function usageErrorOf(args, env = {}) {
  try {
    return { accepted: settingsOf(args, env) };
  } catch (error) {
    if (error instanceof UsageError) return error.message;
    throw error;
  }
}
