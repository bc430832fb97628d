import { COMMANDS, GROUPS, type Setting } from "./table.ts";
import { TOOL_FLAGS } from "./tool-flags.ts";

const WIDTH = 100;
const INDENT = " ".repeat(8);

export function flagUsage(flag: string, { short, kind }: Pick<Setting, "short" | "kind">): string {
  return [short && `-${short},`, `--${flag}`, kind.placeholder].filter(Boolean).join(" ");
}

export function helpText(): string {
  const commands = Object.entries(COMMANDS).map(([name, about]) => `  ${name.padEnd(8)}${about}`);
  const groups = Object.entries(GROUPS).flatMap(([title, settings]) => [
    `\n${title}:`,
    ...Object.entries(settings).map(([flag, setting]) => describe(flag, setting)),
  ]);
  return [
    "Usage: shimmy [command] [flags] [-- program [arguments]]",
    "\nRuns an evaluation function and answers requests for it. For example:",
    "  shimmy serve -- python main.py",
    "  shimmy invoke eval --response 2 --answer 2 -- python main.py",
    "\nCommands:",
    ...commands,
    ...groups,
    "\nFor invoke and check:",
    ...Object.entries(TOOL_FLAGS).map(([name, flag]) => `  ${flagUsage(name, flag)}\n${INDENT}${flag.about}`),
    "\nOther:",
    "  -h, --help",
    "  -v, --version",
    "\nA flag beats its variable. Lists in variables are comma-separated. TIME is like 500ms or 1m30s,",
    "and a timeout of 0 is no limit.\n",
  ].join("\n");
}

function describe(flag: string, setting: Setting): string {
  const source = `[${setting.variable}; default: ${setting.shownFallback ?? setting.fallback ?? "none"}]`;
  const about = setting.about.match(new RegExp(`\\S.{0,${WIDTH - INDENT.length - 1}}(?= |$)`, "g")) ?? [];
  return [`  ${flagUsage(flag, setting)}`, ...about, source].join(`\n${INDENT}`);
}
