import yargs, { type Argv } from "yargs";
import type { Option } from "../settings/setting.ts";
import * as types from "../settings/value-types.ts";

/** Flags that make shimmy print information and exit. Every command accepts them. */
export const INFO_OPTIONS = {
  help: { short: "h", type: types.boolean, description: "Show help." },
  version: { short: "v", type: types.boolean, description: "Show the version number." },
} satisfies Record<string, Option>;

/**
 * Creates a yargs instance that leaves values exactly as they were typed. The instance throws its errors and
 * never exits the process. Its built-in `--help` and `--version` are off, because shimmy handles them itself.
 */
export function createYargs(): Argv {
  // The second argument is the working directory, which yargs needs only for config files. The default,
  // `process.cwd()`, would throw if the directory has been deleted.
  return yargs([], "/")
    .scriptName("shimmy")
    .locale("en")
    .help(false)
    .version(false)
    .exitProcess(false)
    .fail(false)
    .parserConfiguration({
      "boolean-negation": false,
      "camel-case-expansion": false,
      "dot-notation": false,
      "parse-numbers": false,
      "parse-positional-numbers": false,
      // Collects the words after `--`, which are the evaluation function's command line, in `argv["--"]`.
      "populate--": true,
    });
}
