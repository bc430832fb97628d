// Tab completion of shimmy's commands and flags in the shell.
import type { Options as YargsOptions } from "yargs";
import type { Option } from "../settings/setting.ts";
import { SETTINGS } from "../settings/table.ts";
import type { Command } from "./command.ts";
import { createYargs, INFO_OPTIONS } from "./yargs.ts";

/**
 * Prints the completion script for the shell that the `SHELL` environment variable names. When the user
 * presses Tab, the script runs `shimmy --get-yargs-completions`, which calls `printCompletions`.
 */
export function printCompletionScript(): void {
  createYargs().showCompletionScript();
}

/** Prints the candidates for the last of `words`, one per line. `words` is the command line so far. */
export async function printCompletions(
  words: readonly string[],
  commands: readonly Command[],
): Promise<void> {
  // The words after `--` are the evaluation function's program and its arguments. With no candidates, the
  // shell completes file names instead.
  if (words.slice(0, -1).includes("--")) return;
  const parser = createYargs().options(asCompletionOptions({ ...SETTINGS, ...INFO_OPTIONS }));
  for (const { name, summary, options = {} } of commands)
    parser.command(name, summary, (commandParser) => commandParser.options(asCompletionOptions(options)));
  await parser.parseAsync(["--get-yargs-completions", ...words]);
}

function asCompletionOptions(options: Record<string, Option>): Record<string, YargsOptions> {
  return Object.fromEntries(
    Object.entries(options).map(([name, { short, type, description }]) => [
      name,
      {
        // Only a flag that takes a value has a placeholder, such as the N in `--port N`.
        type: type.placeholder ? "string" : "boolean",
        alias: short ?? [],
        choices: type.choices,
        description,
      },
    ]),
  );
}
