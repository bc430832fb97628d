import type { Argv } from "yargs";
import { envVarAndDefault, settingsReference } from "../settings/reference.ts";
import type { Option } from "../settings/setting.ts";
import { SETTINGS, type SettingName } from "../settings/table.ts";
import { type Command, commandSyntax } from "./command.ts";
import { createYargs, INFO_OPTIONS } from "./yargs.ts";

const MAX_WIDTH = 100;
const FLAGS_AND_PROGRAM = "[flags] [-- program [arguments]]";
const ALL_SETTINGS_HINT = 'Run "shimmy help settings" for every setting and its environment variable.';

/**
 * Returns the help for `topic`, which is a command's name or `settings`. Any other topic gets the overview.
 */
export async function helpText(topic: string | undefined, commands: readonly Command[]): Promise<string> {
  if (topic === "settings") return settingsReference();
  const command = commands.find(({ name }) => name === topic);
  if (!command) return render((help) => describeAllCommands(help, commands));
  const { settingsInHelp } = command;
  const text = await render((help) => describeCommand(help, command));
  // The common settings belong after the examples. yargs prints every option before the examples, so the
  // settings are rendered separately.
  return settingsInHelp
    ? `${text}\n\n${await render((help) => describeSettings(help, settingsInHelp))}`
    : text;
}

/** Returns the help that yargs generates after `describe` has declared its contents. */
function render(describe: (help: Argv) => void): Promise<string> {
  const help = createYargs()
    .updateStrings({ "Positionals:": "Arguments:" })
    .wrap(Math.min(MAX_WIDTH, process.stdout.columns || MAX_WIDTH));
  describe(help);
  return help.getHelp();
}

function describeAllCommands(help: Argv, commands: readonly Command[]): void {
  help.usage(`Usage: shimmy [command] ${FLAGS_AND_PROGRAM}`);
  help.usage("\nRuns an evaluation function, and serves it over HTTP or on AWS Lambda.");
  for (const { name, summary } of commands) help.command(name, summary);
  for (const [name, option] of Object.entries(INFO_OPTIONS)) addOption(help, name, option, "Options:");
  help.example("shimmy init my-function", "");
  help.example("shimmy serve evaluation.py", "");
  help.example("shimmy invoke eval --response 2 --answer 2 -- python main.py", "");
  help.epilogue(`Run "shimmy <command> --help" for a command's options and examples.\n${ALL_SETTINGS_HINT}`);
}

function describeCommand(help: Argv, command: Command): void {
  const { summary, examples, positionals = {}, options = {}, settingsInHelp } = command;
  const runsFunction = settingsInHelp !== undefined;
  help.usage(`Usage: ${commandSyntax(command)}${runsFunction ? ` ${FLAGS_AND_PROGRAM}` : ""}`);
  help.usage(`\n${summary}`);
  for (const [name, { description }] of Object.entries(positionals)) help.positional(name, { description });
  for (const [name, option] of Object.entries(options)) addOption(help, name, option, "Options:");
  for (const example of examples) help.example(`# ${example.description}\n${example.command}`, "");
}

function describeSettings(help: Argv, names: readonly SettingName[]): void {
  for (const name of names) {
    const setting = SETTINGS[name];
    const description = `${setting.description} ${envVarAndDefault(setting)}`;
    addOption(help, name, { ...setting, description }, "Common settings:");
  }
  help.epilogue(ALL_SETTINGS_HINT);
}

function addOption(help: Argv, name: string, { short, type, description }: Option, group: string): void {
  // yargs cannot show a placeholder, such as the N in `--port N`, so the placeholder is made part of the
  // name.
  const label = type.placeholder ? `${name} ${type.placeholder}` : name;
  help.option(label, { description, group, ...(short && { alias: short }) });
}
