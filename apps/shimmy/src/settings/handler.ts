// Works out what to run: a handler that is named or discovered, or else the given command.
import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { discoverHandler, findPython, type Handler, HandlerError, resolveHandler } from "@shimmy/runners";
import { UsageError } from "../usage-error.ts";
import type { Environment, OptionValues } from "./setting.ts";
import type { SETTINGS } from "./table.ts";

type Values = OptionValues<typeof SETTINGS>;

const SCHEMA_FILE = "params.schema.json";
/** A runner has its own way of talking to shimmy, so a handler always gets these values. */
const RUNNER_VALUES = { interface: "rpc", "rpc-transport": "stdio", "message-format": "nested" } as const;

export interface FunctionChoice extends Partial<Values> {
  readonly command: string;
  /** The handler, unless the function is a program that speaks shimmy's protocol itself. */
  readonly resolvedHandler?: Handler;
  /** Lines for the log that explain the choice. */
  readonly notices: readonly string[];
}

/** Returns the settings that depend on the choice. `source` is the flag or variable that named the handler. */
export function chooseFunction(values: Values, source: string, env: Environment): FunctionChoice {
  if (!values.handler && values.command) return { command: values.command, notices: [] };
  const cwd = resolve(values.cwd || ".");
  const text = values.handler || discoverHandler(cwd);
  if (!text) {
    throw new UsageError(
      `no function to run: there is no evaluation.py, evaluation.ts or similar file in ${cwd}. ` +
        "Run shimmy init to create one. Or name a source file, as in: shimmy serve grade.py, or a program with --command or FUNCTION_COMMAND, as in: shimmy -c python -a main.py",
    );
  }
  const handler = parseHandler(text, cwd, source);
  const notices = values.handler ? [] : [`using the handler ${text}`];
  const ignored = Object.entries(RUNNER_VALUES).filter(
    ([name, value]) => values[name as keyof Values] !== value,
  );
  if (ignored.length > 0)
    notices.push(`a handler ignores ${ignored.map(([name]) => `--${name}`).join(" and ")}`);

  const defaultSchema = [dirname(handler.file ?? resolve(cwd, SCHEMA_FILE)), cwd]
    .map((folder) => resolve(folder, SCHEMA_FILE))
    .find((file) => existsSync(file));
  const workerEnv = { ...env, ...Object.fromEntries(values.env) };
  return {
    ...RUNNER_VALUES,
    "rpc-framing": "header",
    "params-schema": values["params-schema"] ?? defaultSchema,
    command:
      values.command || (handler.language === "python" ? findPython(cwd, workerEnv) : process.execPath),
    resolvedHandler: handler,
    notices,
  };
}

function parseHandler(text: string, cwd: string, source: string): Handler {
  try {
    return resolveHandler(text, cwd);
  } catch (cause) {
    if (!(cause instanceof HandlerError)) throw cause;
    throw new UsageError(`${source} is ${JSON.stringify(text)}: ${cause.message}`, { cause });
  }
}
