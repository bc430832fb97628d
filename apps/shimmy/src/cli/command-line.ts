import type { Command } from "./command.ts";
import type { CommandLine } from "./parser.ts";

/**
 * Like `parseCommandLine`, but does not load yargs if `args` is empty, a lone command name or `--version`.
 * Skipping yargs makes a container start faster: a container usually runs just `shimmy`, `shimmy serve` or
 * `shimmy lambda`, and takes its settings from the environment. The first of `commands` is the default.
 */
export async function parseCommandLineLazily(
  args: readonly string[],
  commands: readonly Command[],
): Promise<CommandLine> {
  if (args.length <= 1) {
    if (args[0] === "--version") return { action: "version" };
    const command = args.length === 0 ? commands[0] : commands.find(({ name }) => name === args[0]);
    if (command) return { action: "run", command, positionalArgs: [], flags: new Map() };
  }
  const { parseCommandLine } = await import("./parser.ts");
  return parseCommandLine(args, commands);
}
