import { type Command, commandSyntax } from "../src/cli/command.ts";
import { COMMANDS } from "../src/commands/index.ts";
import { flagSyntax } from "../src/settings/reference.ts";
import type { Setting } from "../src/settings/setting.ts";
import { SETTING_GROUPS } from "../src/settings/table.ts";

export const PAGE_FILE = new URL("../../../docs/settings.md", import.meta.url);

const code = (text: string) => `\`${text}\``;

function markdownTable(headings: string[], rows: string[][]): string {
  const line = (cells: string[]) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [headings, headings.map(() => "---"), ...rows].map(line).join("\n");
}

function settingRow([name, setting]: [string, Setting]): string[] {
  const defaultText =
    setting.defaultDescription?.replaceAll("\\", "\\\\") ??
    (setting.default ? code(setting.default) : "none");
  return [code(flagSyntax(name, setting)), code(setting.envVar), defaultText, setting.description];
}

function commandSection({ name, positionals = {}, options = {} }: Command): string {
  const rows = [
    ...Object.entries(positionals).map(([positional, { description }]) => [code(positional), description]),
    ...Object.entries(options).map(([flag, option]) => [code(flagSyntax(flag, option)), option.description]),
  ];
  return `## Arguments of ${name}\n\n${markdownTable(["Argument", "Meaning"], rows)}`;
}

/** Renders docs/settings.md from the commands and the settings table. */
export function settingsPage(): string {
  const commandRows = COMMANDS.map((command) => [code(commandSyntax(command)), command.summary]);
  const commandSections = COMMANDS.filter(({ options }) => options).map(commandSection);
  const settingSections = Object.entries(SETTING_GROUPS).map(([title, settings]) => {
    const rows = Object.entries(settings).map(settingRow);
    return `## ${title}\n\n${markdownTable(["Flag", "Variable", "Default", "Meaning"], rows)}`;
  });
  return `<!-- Written by \`pnpm docs:settings\` from apps/shimmy/src/settings and src/commands. Do not edit it by hand. -->

# Commands and settings

    shimmy [command] [flags] [-- program [arguments]]

Flags go before or after the command. A flag overrides its environment variable, which overrides the default. An empty
variable counts as unset. \`shimmy -- python main.py\` means \`shimmy -c python -a main.py\`.

## Commands

${markdownTable(["Command", "Description"], commandRows)}

\`shimmy <command> --help\` shows a command's options and examples, \`shimmy help settings\` lists every setting, and
\`shimmy --version\` prints the version.

${[...settingSections, ...commandSections].join("\n\n")}

## How values are written

| Kind | Written as |
| --- | --- |
| A list in flags | One item for each flag, exactly as typed: \`-a -m -a 'print(1,2)'\`. The flags replace the variable's list |
| A list in a variable | Comma-separated items, which are trimmed: \`FUNCTION_ARGS=-m,main\`. In \`FUNCTION_ENV\` a piece with no \`=\` belongs to the value before it, so \`A=1,2,B=3\` sets \`A\` to \`1,2\` |
| A choice | In upper or lower case: \`debug\`, \`DEBUG\` |
| A switch | \`--h2c\` or \`--h2c=false\`. Also \`1\`/\`0\`, \`yes\`/\`no\` and \`on\`/\`off\` |
| \`TIME\` | As in Go: \`500ms\`, \`1m30s\`, \`1.5h\`. Only \`0\` needs no unit. A timeout of 0 is no limit, except for \`--worker-stop-timeout\` |
| \`SIZE\` | Bytes, or with a unit: \`kB\`, \`MB\` and \`GB\` are powers of 1000, and \`KiB\`, \`MiB\` and \`GiB\` of 1024. At most \`1GiB\` |

## Exit codes

| Code | Meaning |
| --- | --- |
| 0 | A clean stop |
| 1 | shimmy cannot run: for example, the port is taken, or the function's program or directory is missing. Also when a request from \`invoke\` fails, or \`check\` finds a problem that breaks requests |
| 2 | An invalid command line or setting. One line names the flag or variable, its value and what is allowed |
| 128 + n | A second signal, with the number n, forced an immediate stop: 130 for SIGINT, 143 for SIGTERM |
`;
}
