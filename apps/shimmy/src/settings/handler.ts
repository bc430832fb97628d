// Decides whether the evaluation function is a handler or a command.
// - A handler is a source file or Python module that only defines the function. A runner, which is shimmy's
//   own Python or Node code, imports the handler and calls the function.
// - A command is a program that reads and answers shimmy's calls itself.
import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { discoverHandler, findPython, type Handler, HandlerError, resolveHandler } from "@shimmy/runners";
import { UsageError } from "../usage-error.ts";
import type { Environment, OptionValues } from "./setting.ts";
import type { SETTINGS } from "./table.ts";

type SettingValues = OptionValues<typeof SETTINGS>;

const SCHEMA_FILE = "params.schema.json";
/** The runners support only these values, so they override the user's settings when there is a handler. */
const RUNNER_SETTINGS = { interface: "rpc", "rpc-transport": "stdio", "message-format": "nested" } as const;

/** What to run, together with the settings that this choice overrides. */
export interface FunctionChoice extends Partial<SettingValues> {
  readonly command: string;
  /** The handler, or undefined if the function is a command. */
  readonly resolvedHandler?: Handler;
  /** Lines for the log that explain the choice. */
  readonly notices: readonly string[];
}

/**
 * Chooses the handler that the user named, or else the user's command, or else a handler with a default name
 * such as evaluation.py. An error about the handler names `flagOrVariable` as the setting to correct.
 */
export function chooseFunction(
  values: SettingValues,
  flagOrVariable: string,
  env: Environment,
  hasMaxRequests: boolean,
): FunctionChoice {
  if (!values.handler && values.command) return { command: values.command, notices: [] };
  const cwd = resolve(values.cwd || ".");
  const handlerText = values.handler || discoverHandler(cwd);
  if (!handlerText) {
    throw new UsageError(
      `no function to run: there is no evaluation.py, evaluation.ts or similar file in ${cwd}. ` +
        "Run shimmy init to create one, name a source file (shimmy serve grade.py), or name a program with --command or FUNCTION_COMMAND (shimmy -c python -a main.py)",
    );
  }
  const handler = parseHandler(handlerText, cwd, flagOrVariable);
  const notices = values.handler ? [] : [`using the handler ${handlerText}`];
  const overriddenSettings = Object.entries(RUNNER_SETTINGS).filter(
    ([name, value]) => values[name as keyof SettingValues] !== value,
  );
  if (overriddenSettings.length > 0)
    notices.push(`a handler ignores ${overriddenSettings.map(([name]) => `--${name}`).join(" and ")}`);
  // The file interface starts a process for each call, and the function may rely on that.
  const needsFreshProcess = values.interface === "file" && !hasMaxRequests;
  if (needsFreshProcess) {
    notices.push(
      "--worker-max-requests defaults to 1 because of --interface file, so each request gets a fresh process, but a request's cases still share one process",
    );
  }

  const defaultSchema = defaultSchemaFiles(handler, cwd).find((file) => existsSync(file));
  const workerEnv = { ...env, ...Object.fromEntries(values.env) };
  return {
    ...RUNNER_SETTINGS,
    // The runners always use header framing. This setting is not in `RUNNER_SETTINGS`, because its default,
    // "auto", would always be reported as ignored.
    "rpc-framing": "header",
    ...(needsFreshProcess && { "worker-max-requests": 1 }),
    "params-schema": values["params-schema"] ?? defaultSchema,
    // For a handler, the command is the interpreter that runs it.
    command:
      values.command || (handler.language === "python" ? findPython(cwd, workerEnv) : process.execPath),
    resolvedHandler: handler,
    notices,
  };
}

/** Returns the places in which a handler's params schema is looked for, in order. */
export function defaultSchemaFiles(handler: Handler, cwd: string): string[] {
  return (handler.file ? [dirname(handler.file), cwd] : [cwd]).map((folder) => resolve(folder, SCHEMA_FILE));
}

function parseHandler(text: string, cwd: string, flagOrVariable: string): Handler {
  try {
    return resolveHandler(text, cwd);
  } catch (cause) {
    if (!(cause instanceof HandlerError)) throw cause;
    throw new UsageError(`${flagOrVariable} is ${JSON.stringify(text)}: ${cause.message}`, { cause });
  }
}
