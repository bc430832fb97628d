import { readCommandLine } from "../src/settings/command-line.ts";
import { readSettings } from "../src/settings/settings.ts";
import { UsageError } from "../src/settings/usage-error.ts";

/** Arguments are a list, or one text that is cut at its spaces. */
export const wordsOf = (args) => (Array.isArray(args) ? args : args.split(" ").filter(Boolean));

export function settingsOf(args, env = {}) {
  return readSettings(readCommandLine(wordsOf(args)).flags, { FUNCTION_COMMAND: "f", ...env });
}

/** The message with which shimmy refuses to start. */
export function refusalOf(args, env = {}) {
  try {
    return { accepted: settingsOf(args, env) };
  } catch (error) {
    if (error instanceof UsageError) return error.message;
    throw error;
  }
}
