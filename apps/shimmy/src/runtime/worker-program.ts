import { realpathSync } from "node:fs";
import { argumentsForHandler, nodeRunner, pythonRunner } from "@shimmy/runners";
import type { PoolOptions } from "@shimmy/worker-pool";
import type { Environment } from "../settings/setting.ts";
import type { Settings } from "../settings/settings.ts";

/**
 * Returns the program that each worker process runs. This is the user's own command, unless there is a
 * handler: a source file or Python module that only defines the evaluation function. For a handler, the
 * program is a runner, which is shimmy's Python or Node code that imports the handler and calls the function.
 */
export function workerProgram(settings: Settings, env: Environment): Pick<PoolOptions, "program" | "runner"> {
  const { command, resolvedHandler: handler } = settings;
  const program = { command, args: settings.arg, cwd: settings.cwd || undefined, env };
  if (!handler) return { program };

  // This drops any arguments that were meant for the interpreter, such as `-m app.main`.
  const functionArgs = argumentsForHandler(settings.arg);
  if (handler.language === "python") {
    const runner = pythonRunner(handler, functionArgs);
    return {
      program: { ...program, args: runner.args, env: { ...env, ...runner.env } },
      runner: { fork: settings["handler-fork"], usesExtraDescriptors: false },
    };
  }
  const { args } = nodeRunner(handler, functionArgs);
  const script = shimmyScriptPath();
  return {
    // The Node runner is shimmy itself, started with a flag that `nodeRunner` puts in `args`. Normally
    // `command` is a Node interpreter, which runs shimmy.js. A single-executable build has no shimmy.js, so
    // the executable itself is started and `command` is ignored.
    program: script
      ? { ...program, args: [script, ...args] }
      : { ...program, command: process.execPath, args },
    // The Node runner reads calls from file descriptor 3 and writes replies to descriptor 4.
    runner: { fork: "off", usesExtraDescriptors: true },
  };
}

/**
 * Returns the files that must be mounted in the sandbox so that shimmy can run a JavaScript handler there.
 */
export function nodeRunnerFiles({ resolvedHandler }: Settings): string[] {
  return resolvedHandler?.language === "javascript"
    ? [process.execPath, shimmyScriptPath() ?? []].flat()
    : [];
}

/** Returns the path of shimmy.js, or undefined if shimmy is a single executable application (SEA). */
function shimmyScriptPath(): string | undefined {
  return process.getBuiltinModule("node:sea").isSea() ? undefined : realpathSync(process.argv[1] ?? "");
}
