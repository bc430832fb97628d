import { flagUsage } from "../src/settings/help.ts";
import { COMMANDS, GROUPS, type Setting } from "../src/settings/table.ts";
import { TOOL_FLAGS } from "../src/settings/tool-flags.ts";

export const PAGE_FILE = new URL("../../../docs/settings.md", import.meta.url);

const code = (text: string) => `\`${text}\``;

function table(titles: string[], rows: string[][]): string {
  const line = (cells: string[]) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [titles, titles.map(() => "---"), ...rows].map(line).join("\n");
}

function rowOf([flag, setting]: [string, Setting]): string[] {
  const { variable, fallback, shownFallback, about } = setting;
  const shown = shownFallback?.replaceAll("\\", "\\\\") ?? (fallback ? code(fallback) : "none");
  return [code(flagUsage(flag, setting)), code(variable), shown, about];
}

export function settingsPage(): string {
  const commands = Object.entries(COMMANDS).map(([name, about]) => [code(name), about]);
  const toolFlags = Object.entries(TOOL_FLAGS).map(([name, flag]) => [
    code(flagUsage(name, flag)),
    flag.about,
  ]);
  const groups = Object.entries(GROUPS).map(([title, settings]) => {
    const rows = Object.entries(settings).map(rowOf);
    return `## ${title}\n\n${table(["Flag", "Variable", "Default", "Meaning"], rows)}`;
  });
  return `<!-- Written by \`pnpm docs:settings\` from apps/shimmy/src/settings/table.ts. Do not edit it by hand. -->

# Commands and settings

    shimmy [command] [flags] [-- program [arguments]]

Flags go before or after the command. A flag beats its variable, which beats the default, and an empty
variable is the same as none. \`shimmy -- python main.py\` means \`shimmy -c python -a main.py\`.

## Commands

${table(["Command", "Does"], commands)}

\`--help\` lists the flags, and \`--version\` prints the version.

${groups.join("\n\n")}

## For invoke and check

${table(["Flag", "Meaning"], toolFlags)}

## How values are written

| Kind | Written as |
| --- | --- |
| A list in flags | One item for each flag, exactly as typed: \`-a -m -a 'print(1,2)'\`. The flags replace the variable's list |
| A list in a variable | Items between commas, with outer spaces dropped: \`FUNCTION_ARGS=-m,main\`. In \`FUNCTION_ENV\` a piece with no \`=\` belongs to the value before it, so \`A=1,2,B=3\` sets \`A\` to \`1,2\` |
| A choice | In any case: \`debug\`, \`DEBUG\` |
| A switch | \`--h2c\` or \`--h2c=false\`. Also \`1\`/\`0\`, \`yes\`/\`no\` and \`on\`/\`off\` |
| \`TIME\` | As in Go: \`500ms\`, \`1m30s\`, \`1.5h\`. Only \`0\` needs no unit. A timeout of 0 is no limit, except for \`--worker-stop-timeout\` |
| \`SIZE\` | Bytes, or with a unit: \`kB\`, \`MB\` and \`GB\` count in 1000s, \`KiB\`, \`MiB\` and \`GiB\` in 1024s. At most \`1GiB\` |

## Exit codes

| Code | Meaning |
| --- | --- |
| 0 | A clean stop |
| 1 | shimmy cannot run: for example, the port is taken, or the function's program or directory is missing. Also an error from \`invoke\`, and a fault from \`check\` |
| 2 | A bad setting. One line names the flag or variable, its value and what is allowed |
| 128 + n | A second signal, number n, cut the stop short: 130 for SIGINT, 143 for SIGTERM |
`;
}
