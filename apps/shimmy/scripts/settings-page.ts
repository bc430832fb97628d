import { commandSyntax } from "../src/cli/command.ts";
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
  // A `defaultDescription` is not put in a code span, so its backslashes must be escaped for Markdown.
  const defaultText =
    setting.defaultDescription?.replaceAll("\\", "\\\\") ??
    (setting.default ? code(setting.default) : "none");
  return [code(flagSyntax(name, setting)), code(setting.envVar), defaultText, setting.description];
}

/** Renders docs/settings.md from the commands and the settings table. */
export function renderSettingsPage(): string {
  const commandRows = COMMANDS.map((command) => [code(commandSyntax(command)), command.summary]);
  const settingSections = Object.entries(SETTING_GROUPS).map(([title, settings]) => {
    const rows = Object.entries(settings).map(settingRow);
    return `## ${title}\n\n${markdownTable(["Flag", "Variable", "Default", "Meaning"], rows)}`;
  });
  return `<!-- Written by \`pnpm docs:settings\` from apps/shimmy/src/settings and src/commands. Do not edit it by hand. -->

# Commands and settings

You can give each setting as a flag or as an environment variable. These two commands do the same thing:

\`\`\`sh
shimmy serve --handler examples/javascript/evaluation.mjs --max-workers 2
FUNCTION_HANDLER=examples/javascript/evaluation.mjs FUNCTION_MAX_PROCS=2 shimmy serve
\`\`\`

A flag overrides its variable, which overrides the default. An empty variable counts as unset.
[How values are written](#how-values-are-written) describes lists, times and sizes.

## Commands

\`\`\`text
shimmy [command] [flags] [-- program [arguments]]
\`\`\`

Flags may come before or after the command. Whatever follows \`--\` is the function's program and its arguments, so
\`shimmy -- python main.py\` means \`shimmy -c python -a main.py\`.

${markdownTable(["Command", "Description"], commandRows)}

\`shimmy <command> --help\` shows a command's options and examples, \`shimmy help settings\` lists every setting, and
\`shimmy --version\` prints the version. [Testing a function](testing.md) and [Marking a class](marking.md) explain the
options of the commands for authors.

${settingSections.join("\n\n")}

## How values are written

| Kind of value | How to write it |
| --- | --- |
| A list in flags | Repeat the flag for each item. Items are taken exactly as typed, even with a leading dash or a comma: \`-a --levels -a 1,2\` passes \`--levels\` and \`1,2\` to the program. The flags replace any list in the variable |
| A list in a variable | Separate the items with commas: \`FUNCTION_ARGS=-m,main\`. White space around each item is removed. In \`FUNCTION_ENV\`, an item with no \`=\` belongs to the value before it, so \`A=1,2,B=3\` sets \`A\` to \`1,2\` |
| A choice | Use upper or lower case: \`debug\` or \`DEBUG\` |
| A switch | Write \`--h2c\` or \`--h2c=false\`. The values \`1\`/\`0\`, \`yes\`/\`no\` and \`on\`/\`off\` also work |
| \`TIME\` | Give a number and a unit, such as \`500ms\`, \`1m30s\` or \`1.5h\`. Only \`0\` may omit the unit. A timeout of 0 means no limit, except that a \`--worker-stop-timeout\` of 0 kills a worker immediately |
| \`SIZE\` | Give a number of bytes, or add a unit. \`kB\`, \`MB\` and \`GB\` are powers of 1000, and \`KiB\`, \`MiB\` and \`GiB\` are powers of 1024. The maximum is \`1GiB\`, except that \`--worker-memory-limit\` and \`--worker-file-size-limit\` have no maximum |

## Exit codes

| Code | Meaning |
| --- | --- |
| 0 | The command succeeded, or the server stopped gracefully |
| 1 | shimmy could not run, for example because the port is taken or the function's program or directory is missing. \`invoke\`, \`test\`, \`check\` and \`mark\` also exit with 1 if a request, test, check or row fails |
| 2 | The command line or a setting is invalid. The message names the flag or variable, its value and what is allowed |
| 128 + n | A second signal forced an immediate stop during shutdown. n is the number of that signal, so the code is 130 for SIGINT and 143 for SIGTERM |
`;
}
