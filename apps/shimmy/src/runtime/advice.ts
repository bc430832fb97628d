// Adds advice to errors and warnings from the `@shimmy/*` packages. The packages know nothing about the
// command line, so they cannot name the flag that would fix a problem.
import type { ShimmyError } from "@shimmy/protocol";
import type { Logger } from "@shimmy/protocol/internal";
import { isSourceFile } from "@shimmy/runners";
import { type PoolEvent, type Program, SetupError } from "@shimmy/worker-pool";
import { findOnPath } from "@shimmy/worker-pool/internal";
import { bindLogger } from "../logging/bind-logger.ts";
import type { FunctionSpec } from "./function-spec.ts";

/** A package's warning or error may name one of the package's options. This maps each option to its flag, or to advice that names the flag. */
export const FLAGS_BY_OPTION: Readonly<Record<string, string>> = {
  allowedHosts: "--progress-allowed-hosts",
  allowNullAnswer: "if the function needs no answer, set --allow-null-answer or FUNCTION_ALLOW_NULL_ANSWER",
  allowsPrivateNetworks: "--progress-allow-private-networks",
  maxBodyBytes: "--max-message-size",
  maxReplyBytes: "--max-message-size",
  paramsSchema: "--params-schema",
  startTimeout: "--worker-start-timeout",
};

/** Describes an error that has not passed through the routes, which would have added the advice. */
export function summaryWithAdvice({ summary, details }: ShimmyError): string {
  return details.option ? `${summary} (${FLAGS_BY_OPTION[details.option]})` : summary;
}

/** Adds advice to a `SetupError` about a missing program. Any other error is returned unchanged. */
export function withSettingsAdvice(error: unknown, program: Pick<Program, "command">): unknown {
  if (!(error instanceof SetupError)) return error;
  const advice = adviceFor(error.code, program.command);
  return advice ? new SetupError(`${error.message}; ${advice}`, { cause: error, code: error.code }) : error;
}

function adviceFor(code: SetupError["code"], command: string): string | undefined {
  // The function's program exists, but no bind mount makes it visible in the sandbox.
  if (code === "COMMAND_NOT_BOUND") return "add its folder with --sandbox-ro-bind";
  if (code !== "COMMAND_NOT_FOUND") return undefined;
  // A command that contains spaces is probably a whole command line, such as "python main.py".
  const [name, ...args] = command.trim().split(/\s+/);
  if (args.length === 0) return suggestOtherPython(name);
  const flags = `-c ${name} ${args.map((arg) => `-a ${arg}`).join(" ")}`;
  return `no shell is involved, so write ${flags} (or FUNCTION_COMMAND=${name} FUNCTION_ARGS=${args.join(",")})`;
}

/**
 * If the missing program is Python, suggests another Python command that is on PATH, or installing Python.
 * Debian and macOS have only `python3`, and Windows often has only `python` or `py`.
 */
function suggestOtherPython(missing: string | undefined): string | undefined {
  if (missing !== "python" && missing !== "python3") return undefined;
  const found = ["python3", "python", "py"].find((name) => name !== missing && findOnPath(name));
  return found ? `"${found}" is on PATH, so use that instead` : "install Python, or give its full path";
}

/**
 * Suggests `--handler` if a worker failed by exiting with status 0. The user's script probably only defines a
 * function and has no loop that reads calls. With `--handler`, shimmy imports the file and supplies the loop.
 */
export function adviceToUseHandler({ pool }: FunctionSpec, event: PoolEvent): string | undefined {
  const exitedCleanly =
    event.type === "failure" && event.exit && "exit_code" in event.exit && event.exit.exit_code === 0;
  // `runner` is set if the function already runs as a handler.
  const script = exitedCleanly && !pool.runner ? pool.program.args.find(isSourceFile) : undefined;
  return (
    script && `if ${script} only defines the evaluation function, run it as a handler: --handler ${script}`
  );
}

/**
 * Returns a logger that appends a flag to each warning whose `option` field is in `FLAGS_BY_OPTION`, as in
 * "(see --max-message-size)".
 */
export function withFlagsInWarnings(log: Logger): Logger {
  return {
    ...bindLogger(log),
    warn(fields, message) {
      const flag = "option" in fields && FLAGS_BY_OPTION[String(fields.option)];
      log.warn(fields, flag ? `${message} (see ${flag})` : message);
    },
  };
}
