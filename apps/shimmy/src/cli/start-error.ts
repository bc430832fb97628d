// Formats an error that stops shimmy from starting. The error may be an invalid setting, so this module reads
// the log format directly instead of calling `readSettings`.
import { LOGGING_SETTINGS } from "../settings/groups/logging.ts";
import type { Environment, FlagValues } from "../settings/setting.ts";
import { InvalidValueError } from "../settings/value-types.ts";
import type { Command } from "./command.ts";

const LOG_FORMAT_FLAG = /^--?log-format(?:=(.*))?$/s;

/** The command that was asked for, and its flags. */
export interface Invocation {
  readonly command: Command | undefined;
  readonly flags: FlagValues;
}

/** Finds the command and `--log-format` in a command line that could not be parsed. */
export function guessInvocation(args: readonly string[], commands: readonly Command[]): Invocation {
  // The arguments after `--` belong to the evaluation function.
  const ownArgs = args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
  const [command = commands[0]] = ownArgs.flatMap((arg) => commands.filter(({ name }) => name === arg));
  const formats = ownArgs.flatMap((arg, index) => {
    const match = LOG_FORMAT_FLAG.exec(arg);
    return match ? (match[1] ?? ownArgs[index + 1] ?? []) : [];
  });
  return { command, flags: new Map([["log-format", formats]]) };
}

/** Returns a JSON log line if the command's log would have been JSON, and otherwise plain text. */
export async function formatStartError(
  message: string,
  { command, flags }: Invocation,
  env: Environment,
): Promise<string> {
  if (!command?.writesLog || !isJsonFormat(flags, env)) return `shimmy: ${message}`;
  const { createLogger } = await import("../logging/logger.ts");
  const lines: string[] = [];
  // The log level is ignored, because the reason for an exit must always be shown.
  const { log } = createLogger(
    { level: "error", format: "production" },
    { write: (line) => lines.push(line) },
  );
  log.error(message);
  return lines.join("").trimEnd();
}

/** Whether the log format is `production`, which is JSON lines. An invalid format counts as plain text. */
function isJsonFormat(flags: FlagValues, env: Environment): boolean {
  const { envVar, type, default: defaultText } = LOGGING_SETTINGS["log-format"];
  try {
    return type.parse(flags.get("log-format")?.at(-1) ?? (env[envVar] || defaultText)) === "production";
  } catch (error) {
    if (error instanceof InvalidValueError) return false;
    throw error;
  }
}
