import { isSourceFile } from "@shimmy/runners";
import type { Options as YargsOptions } from "yargs";
import type { FlagValues, Option } from "../settings/setting.ts";
import { SETTINGS } from "../settings/table.ts";
import { UsageError } from "../usage-error.ts";
import { DOUBLE_DASH_HINT } from "./bind-arguments.ts";
import type { Command } from "./command.ts";
import { normalizeFlags } from "./normalize-flags.ts";
import { suggestName } from "./suggestions.ts";
import { createYargs, INFO_OPTIONS } from "./yargs.ts";

/** What a command line asks for. */
export type CommandLine =
  | {
      readonly action: "run";
      readonly command: Command;
      readonly positionalArgs: readonly string[];
      readonly flags: FlagValues;
    }
  | { readonly action: "help"; readonly topic: string | undefined }
  | { readonly action: "version" };

/**
 * Parses a command line with yargs. The first of `commands` is the default. Throws a `UsageError` if the
 * command line is invalid.
 */
export function parseCommandLine(args: readonly string[], commands: readonly Command[]): CommandLine {
  const commandOptions = commands.map(({ options }) => options);
  const allOptions: Record<string, Option> = Object.assign({}, SETTINGS, ...commandOptions, INFO_OPTIONS);

  // yargs calls the handler of the command that the arguments name. Each handler only records its command.
  let namedCommand: Command | undefined;
  const parser = createYargs().options(asStringOptions({ ...SETTINGS, ...INFO_OPTIONS }));
  for (const command of commands) {
    parser.command(command.name, command.summary, asStringOptions(command.options ?? {}), () => {
      namedCommand = command;
    });
  }
  const argv = parser.parseSync(normalizeFlags(args, allOptions));
  const positionalArgs = argv._.map(String);
  // `shimmy evaluation.py` runs shimmy's default command on that source file. This shorthand does not apply
  // with the `--command` flag, which names the evaluation function's program, not a shimmy command. In
  // `shimmy --command python main.py`, the user probably meant to pass main.py to Python, so main.py is
  // reported as an unknown command.
  const startsWithSourceFile = isSourceFile(positionalArgs[0] ?? "") && !("command" in argv);
  const commandName = startsWithSourceFile ? undefined : positionalArgs.shift();
  if ("help" in argv) return { action: "help", topic: commandName };
  if ("version" in argv) return { action: "version" };

  const command = commandName === undefined ? commands[0] : namedCommand;
  if (!command) throw unknownCommandError(commandName ?? "", commands);

  const flags = new Map<string, string[]>();
  for (const name of Object.keys(allOptions).filter((name) => name in argv)) {
    if (!(name in SETTINGS || hasOption(command, name))) throw flagOfOtherCommandError(name, commands);
    flags.set(name, [argv[name] as string | string[]].flat());
  }
  addProgramFlags(flags, (argv["--"] as string[] | undefined) ?? []);
  return { action: "run", command, positionalArgs, flags };
}

/**
 * Declares every option to yargs as a string, so that flags and environment variables can later go through
 * the same parsers.
 */
function asStringOptions(options: Record<string, Option>): Record<string, YargsOptions> {
  // Without `nargs`, yargs would strip the quotes from a value such as `--arg="a"`.
  return Object.fromEntries(Object.keys(options).map((name) => [name, { type: "string", nargs: 1 }]));
}

/** Treats `-- python main.py` as `--command python --arg main.py`. */
function addProgramFlags(flags: Map<string, string[]>, [program, ...programArgs]: readonly string[]): void {
  if (program === undefined) return;
  if (flags.has("command"))
    throw new UsageError("the function's command is given twice, with --command and after --");
  flags.set("command", [program]);
  // `arg` is set even if there are no arguments, to override the environment variable FUNCTION_ARGS. The
  // arguments in that variable were meant for a different program.
  flags.set("arg", [...(flags.get("arg") ?? []), ...programArgs]);
}

function hasOption({ options = {} }: Command, name: string): boolean {
  return name in options;
}

function unknownCommandError(typedName: string, commands: readonly Command[]): UsageError {
  const names = commands.map(({ name }) => name);
  const suggestion = suggestName(typedName, names);
  const advice = suggestion
    ? `did you mean ${suggestion}?`
    : `expected one of ${names.join(", ")} (${DOUBLE_DASH_HINT})`;
  return new UsageError(`unknown command ${JSON.stringify(typedName)}; ${advice}`);
}

function flagOfOtherCommandError(flagName: string, commands: readonly Command[]): UsageError {
  const owners = commands.filter((command) => hasOption(command, flagName)).map(({ name }) => name);
  return new UsageError(`--${flagName} is only for ${owners.join(" and ")}`);
}
