import yargs, { type Argv } from "yargs";
import type { Option } from "../settings/setting.ts";
import * as types from "../settings/value-types.ts";

/** Flags that print something and exit, whatever the command. */
export const INFO_OPTIONS = {
  help: { short: "h", type: types.boolean, description: "Show help." },
  version: { short: "v", type: types.boolean, description: "Show the version number." },
} satisfies Record<string, Option>;

/** Creates a yargs instance that passes values on exactly as they were typed, and never exits the process. */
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
      "populate--": true,
    });
}
