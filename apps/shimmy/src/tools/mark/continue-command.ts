import type { FlagValues, Option } from "../../settings/setting.ts";
import { SETTINGS } from "../../settings/table.ts";
import * as types from "../../settings/value-types.ts";
import { quoteForShell } from "../quote-for-shell.ts";
import { MARK_OPTIONS } from "./options.ts";

/** These flags say how to read the original input, so they do not apply to shimmy's own output. */
const INPUT_FLAGS = ["sheet", "charset", "ignore-quotes", "previous-column", "include"];
/** These hold secrets, which are better given in the environment. */
const SECRET_FLAGS = ["auth-key", "sentry-dsn"];
const OPTIONS: Record<string, Option> = { ...SETTINGS, ...MARK_OPTIONS };

/** Returns the command that marks the rest of a partial file, with the flags of the run that wrote it. */
export function continueCommand(partialFile: string, flags: FlagValues): string {
  const words = [
    "shimmy",
    "mark",
    partialFile.startsWith("-") ? `./${partialFile}` : partialFile,
    "--only-unmarked",
  ];
  for (const [name, values] of flags) {
    if ([...INPUT_FLAGS, ...SECRET_FLAGS, "only-unmarked"].includes(name)) continue;
    const isSwitch = OPTIONS[name]?.type === types.boolean;
    for (const value of values) {
      if (isSwitch) words.push(value === "true" ? `--${name}` : `--${name}=${value}`);
      else words.push(...(value.startsWith("-") ? [`--${name}=${value}`] : [`--${name}`, value]));
    }
  }
  return words.map(quoteForShell).join(" ");
}
