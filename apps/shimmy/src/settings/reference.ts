// Formats the settings for the help and the docs.
import type { Option, Setting } from "./setting.ts";
import { SETTING_GROUPS } from "./table.ts";

const LINE_WIDTH = 100;
const INDENT = " ".repeat(8);
/** Matches as many whole words as fit on an indented line, or one word that is too long to fit. */
const WRAPPED_LINE = new RegExp(`\\S.{0,${LINE_WIDTH - INDENT.length - 1}}(?= |$)|\\S+`, "g");

/** Returns a flag's syntax, such as `-P, --port N`. */
export function flagSyntax(name: string, { short, type }: Option): string {
  return [short && `-${short},`, `--${name}`, type.placeholder].filter(Boolean).join(" ");
}

/** Returns a note such as `[MAX_QUEUE; default: 1024]`. */
export function envVarAndDefault(setting: Setting): string {
  return `[${setting.envVar}; default: ${setting.defaultDescription ?? setting.default ?? "none"}]`;
}

/** The text that `shimmy help settings` prints. */
export function settingsReference(): string {
  const groups = Object.entries(SETTING_GROUPS).flatMap(([title, settings]) => [
    `\n${title}:`,
    ...Object.entries(settings).map(([name, setting]) => describeSetting(name, setting)),
  ]);
  return [
    "Every command that runs the function accepts these settings. A flag overrides its environment",
    "variable. In an environment variable, separate the items of a list with commas. TIME is a duration",
    "such as 500ms or 1m30s. A timeout of 0 means no limit.",
    ...groups,
  ].join("\n");
}

function describeSetting(name: string, setting: Setting): string {
  const lines = setting.description.match(WRAPPED_LINE) ?? [];
  return [`  ${flagSyntax(name, setting)}`, ...lines, envVarAndDefault(setting)].join(`\n${INDENT}`);
}
