import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import manifest from "../../package.json" with { type: "json" };
import type { Settings } from "../settings/settings.ts";

const ONE_LETTER_FLAG = /^-[A-Za-z]$/;

/** Returns the fields of the first log line, which tells an operator what is running. */
export function startupFields(settings: Settings): object {
  const { resolvedHandler: handler } = settings;
  return {
    version: manifest.version,
    // This field is not named `command`, because the log lines for requests use that name for `eval` or
    // `preview`.
    function_command: handler ? undefined : redactedCommandLine(settings),
    handler: handler && [handler.file ?? handler.module, handler.name].filter(Boolean).join(":"),
    min_workers: settings["min-workers"],
    max_workers: settings["max-workers"],
  };
}

/**
 * Any argument could be a secret, so only those that identify the program are shown: one-letter flags, paths
 * that exist, and the module in `python -m MODULE`.
 */
function redactedCommandLine({ command, arg: args, cwd = "" }: Settings): string {
  const isPython = basename(command).startsWith("python");
  const isSafe = (arg: string, index: number) =>
    ONE_LETTER_FLAG.test(arg) ||
    existsSync(resolve(cwd, arg)) ||
    (isPython && args[index - 1] === "-m" && args.slice(0, index).every((each) => each.startsWith("-")));
  return [command, ...args.map((arg, index) => (isSafe(arg, index) ? arg : "[redacted]"))].join(" ");
}
