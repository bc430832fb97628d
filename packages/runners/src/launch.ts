// Builds the command lines that start the runners. A runner is shimmy's own Python or Node program, which
// loads a handler and replies to calls. A handler is the file or module that defines the evaluation function.
import type { Handler } from "./handler.ts";
import { PACKED_SHIMMY_EVAL, PYTHON_SOURCES } from "./python/sources.ts";

/** The arguments and further environment variables for an interpreter. */
export interface RunnerCommand {
  readonly args: readonly string[];
  readonly env: Readonly<Record<string, string>>;
}

const PART_LENGTH = 30_000;

/** With this as its first argument, shimmy's own executable becomes the Node runner. */
export const NODE_RUNNER_FLAG = "--internal-node-runner";

/**
 * Returns the arguments that are meant for the function itself. A deployment that has switched to a handler
 * may still pass the interpreter's arguments, such as `-u -m app.main --fast`. Everything up to and including
 * the first `-m MODULE` or script path is dropped, which leaves `--fast`. If there is neither, all the
 * arguments are kept.
 */
export function argumentsForHandler(args: readonly string[]): string[] {
  // The pattern matches a Python, JavaScript or TypeScript path, but not an option such as `--model=x.py`.
  const index = args.findIndex((arg) => arg === "-m" || /^[^-].*\.(py|[cm]?[jt]s)$/i.test(arg));
  return args.slice(args[index] === "-m" ? index + 2 : index + 1);
}

/**
 * Returns the arguments for a Python interpreter. The runner's source is passed in an environment variable,
 * so the runner needs no installation and no writable directory.
 */
export function pythonRunner({ file, module, name }: Handler, args: readonly string[]): RunnerCommand {
  const config = { modules: PYTHON_SOURCES.modules, file, module, name, args, shimmyPid: process.pid };
  // `config` is compressed because Windows limits an environment variable to 32 KiB. zlib is loaded here
  // instead of being imported, so that shimmy spends time loading it only for a Python handler.
  const packed = process.getBuiltinModule("node:zlib").deflateSync(JSON.stringify(config));
  const env: Record<string, string> = { SHIMMY_RUNNER: packed.toString("base64") };
  // Even when it is compressed, the shimmy_eval package needs more than one variable.
  for (let part = 0; part * PART_LENGTH < PACKED_SHIMMY_EVAL.length; part++)
    env[`SHIMMY_EVAL_${part}`] = PACKED_SHIMMY_EVAL.slice(part * PART_LENGTH, (part + 1) * PART_LENGTH);
  return { args: ["-c", PYTHON_SOURCES.bootstrap], env };
}

/**
 * Returns the arguments that make shimmy's own executable or script act as the Node runner. The arguments are
 * positional, so a missing `file` or `name` is passed as an empty string.
 */
export function nodeRunner({ file = "", name = "" }: Handler, args: readonly string[]): RunnerCommand {
  // Node looks for `--env-file` even among a script's arguments, as far as the first `--`.
  return { args: [NODE_RUNNER_FLAG, "--", file, name, ...args], env: {} };
}
