import { realpathSync } from "node:fs";
import { argumentsForHandler, nodeRunner, pythonRunner } from "@shimmy/runners";
import type { PoolOptions } from "@shimmy/worker-pool";
import type { Settings } from "../settings/settings.ts";
import { workerEnvironment } from "./worker-environment.ts";

/** Returns the program that the pool runs: the user's own, or the runner for a handler. */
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
  const script = ownScript();
  return {
    // The binary has no script that another Node could run, so it always runs the handler itself.
    program: script
      ? { ...program, args: [script, ...args] }
      : { ...program, command: process.execPath, args },
    runner: { fork: "off", usesExtraDescriptors: true },
  };
}

/** The files that a sandbox must show, so that the Node runner can start in it. */
export function runnerFiles({ resolvedHandler }: Settings): string[] {
  return resolvedHandler?.language === "javascript" ? [process.execPath, ownScript() ?? []].flat() : [];
}

/** The path of the bundle, or undefined in the binary. */
function ownScript(): string | undefined {
  return process.getBuiltinModule("node:sea").isSea() ? undefined : realpathSync(process.argv[1] ?? "");
}
