import { isSourceFile } from "@shimmy/runners";
import type { FlagValues, Option, OptionValues } from "../settings/setting.ts";
import type { SettingName } from "../settings/table.ts";

/**
 * A positional argument. Arguments are assigned to a command's positionals in the order of their declaration.
 */
export interface Positional {
  readonly description: string;
  readonly required?: boolean;
  /** If true, the positional takes all the remaining arguments. */
  readonly variadic?: boolean;
  /** If this returns false for an argument, the positional is skipped and the next positional is tried. */
  readonly matches?: (argument: string) => boolean;
}

type PositionalValue<P> = P extends { variadic: true }
  ? string[]
  : P extends { required: true }
    ? string
    : string | undefined;

type PositionalValues<Positionals> = {
  readonly [Name in keyof Positionals]: PositionalValue<Positionals[Name]>;
};

/** What a command is given when it runs. */
export interface CommandContext<Args> {
  /** The values of the command's own positionals and options. */
  readonly args: Args;
  /** The unparsed flag values. Pass them to `readSettings` if the command runs the evaluation function. */
  readonly flags: FlagValues;
  /** All of shimmy's commands, so that `help` can describe them. */
  readonly commands: readonly Command[];
}

/** One of shimmy's commands. Create it with `defineCommand`, and list it in commands/index.ts. */
export interface Command<
  Positionals = Record<string, Positional>,
  Options = Record<string, Option>,
  Args = Record<string, unknown>,
> {
  readonly name: string;
  /** One sentence, for the list of commands and the top of the command's help. */
  readonly summary: string;
  readonly examples: readonly { readonly description: string; readonly command: string }[];
  readonly positionals?: Positionals;
  /**
   * Flags that belong to this command only. By contrast, settings (see settings/table.ts) are shared by all
   * commands and can also be given as environment variables.
   */
  readonly options?: Options;
  /**
   * The settings to list in the command's help. The command accepts all the other settings too. Any list,
   * even an empty one, marks the command as one that runs the evaluation function. `defineCommand` gives such
   * a command the `handler` positional.
   */
  readonly settingsInHelp?: readonly SettingName[];
  /** Set this if AWS Lambda may launch the command, so that a failure to start is reported to Lambda. */
  readonly canRunOnLambda?: boolean;
  /** Set this if the command writes a log, so that a failure to start is printed in the log's format. */
  readonly writesLog?: boolean;
  /**
   * Runs the command, and resolves to the exit status. Import the implementation dynamically, because shimmy
   * loads every command's definition whenever it starts.
   */
  run(context: CommandContext<Args>): Promise<number>;
}

/**
 * Defines a command, and infers the type of `args` from its positionals and options.
 *
 * @example
 * export const greet = defineCommand({
 *   name: "greet",
 *   summary: "Print a greeting.",
 *   examples: [{ description: "Greet Ada", command: "shimmy greet Ada --loud" }],
 *   positionals: { person: { description: "Who to greet.", required: true } },
 *   options: { loud: { type: types.boolean, default: "false", description: "Use capitals." } },
 *   async run({ args }) {
 *     const { printGreeting } = await import("../tools/greet.ts");
 *     return printGreeting(args.person, args.loud);
 *   },
 * });
 */
export function defineCommand<
  const Positionals extends Record<string, Positional> = Record<never, never>,
  const Options extends Record<string, Option> = Record<never, never>,
>(command: Command<Positionals, Options, PositionalValues<Positionals> & OptionValues<Options>>): Command {
  const runsFunction = command.settingsInHelp !== undefined;
  return runsFunction ? withHandlerPositional(command as Command) : (command as Command);
}

/**
 * Adds an optional first argument for the handler, which is the source file that defines the evaluation
 * function. `shimmy serve grade.py` then means the same as `shimmy serve --handler grade.py`.
 */
function withHandlerPositional(command: Command): Command {
  const handler = {
    description:
      "The source file that defines the evaluation function. By default shimmy looks for evaluation.py or similar.",
    matches: isSourceFile,
  };
  return {
    ...command,
    positionals: { handler, ...command.positionals },
    run(context) {
      const file = context.args.handler as string | undefined;
      return command.run(
        file ? { ...context, flags: new Map([...context.flags, ["handler", [file]]]) } : context,
      );
    },
  };
}

/** Returns a command's usage line, such as `shimmy check [handler] [file]`. */
export function commandSyntax({ name, positionals = {} }: Command): string {
  const placeholders = Object.entries(positionals).map(([positional, { required, variadic }]) => {
    const label = variadic ? `${positional}...` : positional;
    return required ? `<${label}>` : `[${label}]`;
  });
  return ["shimmy", name, ...placeholders].join(" ");
}
