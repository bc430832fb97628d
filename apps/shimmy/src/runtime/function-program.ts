import { realpathSync } from "node:fs";
import { argumentsForHandler, nodeRunner, pythonRunner } from "@shimmy/runners";
import type { PoolOptions } from "@shimmy/worker-pool";
import type { Settings } from "../settings/settings.ts";
import { workerEnvironment } from "./worker-environment.ts";

/**
 * Returns the program that each worker runs. If the user gave a handler, which is a source file with a plain
 * function, the program is one of shimmy's runners, which loads that file and serves calls. Otherwise it is
 * the user's own command.
 */
export function functionProgram(settings: Settings): Pick<PoolOptions, "program" | "runner"> {
  const { command, resolvedHandler: handler } = settings;
  const program = {
    command,
    args: settings.arg,
    cwd: settings.cwd || undefined,
    env: workerEnvironment(settings, process.env),
  };
  if (!handler) return { program };

  const functionArgs = argumentsForHandler(settings.arg);
  if (handler.language === "python") {
    const { args, env } = pythonRunner(handler, functionArgs);
    return {
      program: { ...program, args, env: { ...program.env, ...env } },
      runner: { fork: settings["handler-fork"], usesExtraDescriptors: false },
    };
  }
  const { args } = nodeRunner(handler, functionArgs);
  const script = shimmyScriptPath();
  return {
    // The Node runner is shimmy itself. The self-contained binary has no script that another Node could run,
    // so it ignores --command and starts a copy of itself.
    program: script
      ? { ...program, args: [script, ...args] }
      : { ...program, command: process.execPath, args },
    runner: { fork: "off", usesExtraDescriptors: true },
  };
}

/**
 * Returns the files that must be mounted in the sandbox so that shimmy can run a JavaScript handler there.
 */
export function runnerFiles({ resolvedHandler }: Settings): string[] {
  return resolvedHandler?.language === "javascript"
    ? [process.execPath, shimmyScriptPath() ?? []].flat()
    : [];
}

/** Returns the path of shimmy.js, or undefined if shimmy is running as the self-contained binary. */
function shimmyScriptPath(): string | undefined {
  return process.getBuiltinModule("node:sea").isSea() ? undefined : realpathSync(process.argv[1] ?? "");
}
