// Builds the command lines that start the runners.
import type { Handler } from "./handler.ts";
import { PYTHON_SOURCES } from "./python/sources.ts";

/** The arguments and further environment variables for an interpreter. */
export interface RunnerCommand {
  readonly args: readonly string[];
  readonly env: Readonly<Record<string, string>>;
}

/** With this as its first argument, shimmy's own executable becomes the Node runner. */
export const NODE_RUNNER_FLAG = "--internal-node-runner";

/**
 * Drops `-m MODULE` or a script's path, and everything before it, from arguments that used to start the function.
 * The rest are the function's own.
 */
export function argumentsForHandler(args: readonly string[]): string[] {
  const index = args.findIndex((arg) => arg === "-m" || /^[^-].*\.(py|[cm]?[jt]s)$/i.test(arg));
  return args.slice(args[index] === "-m" ? index + 2 : index + 1);
}

/** The runner's source travels in a variable, so it needs no installation and no writable directory. */
export function pythonRunner({ file, module, name }: Handler, args: readonly string[]): RunnerCommand {
  const config = { ...PYTHON_SOURCES, file, module, name, args, shimmyPid: process.pid };
  // Windows limits a variable to 32 KiB. zlib is loaded here, so that only Python handlers pay for it.
  const packed = process.getBuiltinModule("node:zlib").deflateSync(JSON.stringify(config));
  return { args: ["-c", PYTHON_SOURCES.bootstrap], env: { SHIMMY_RUNNER: packed.toString("base64") } };
}

/** The arguments follow the path of shimmy's own executable or script. */
export function nodeRunner({ file = "", name = "" }: Handler, args: readonly string[]): RunnerCommand {
  return { args: [NODE_RUNNER_FLAG, file, name, ...args], env: {} };
}
