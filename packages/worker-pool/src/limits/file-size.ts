// Applies the file size limit with a shell, because Node cannot set a resource limit and many container
// images lack the `prlimit` command.
import { spawnSync } from "node:child_process";
import type { Program } from "../process/program.ts";
import { SetupError } from "../setup-error.ts";

const SHELL = "/bin/sh";
/** POSIX's unit for `ulimit -f`. */
const BLOCK_BYTES = 512;
const PROBE_TIMEOUT_MS = 10_000;

/** Wraps the program so that a write beyond the limit fails. The shell uses `exec`, so it adds no process. */
export function withFileSizeLimit<P extends Program>(program: P, limitBytes: number): P {
  // A shell may drop the variables whose names are not identifiers, such as `log.level`, so `env` sets them
  // again.
  const nonIdentifierVariables = Object.entries(program.env)
    .filter(([name, value]) => value !== undefined && !/^[A-Za-z_]\w*$/.test(name))
    .map(([name, value]) => `${name}=${value}`);
  const command = [
    ...(nonIdentifierVariables.length > 0 ? ["/usr/bin/env", ...nonIdentifierVariables] : []),
    program.command,
    ...program.args,
  ];
  return {
    ...program,
    command: SHELL,
    // "shimmy" becomes the script's `$0`, and the command becomes its `"$@"`.
    args: ["-c", `${ulimitScript(limitBytes)} && exec "$@"`, "shimmy", ...command],
    // Some versions of Python keep a bytecode file that the limit has cut short, and then fail to import it.
    env: { PYTHONDONTWRITEBYTECODE: "1", ...program.env },
  };
}

/** Throws a SetupError unless the limit can be applied on this machine. */
export function checkFileSizeLimit(limitBytes: number): void {
  const fail = (reason: string) => new SetupError(`the file size limit cannot be enforced: ${reason}`);
  if (limitBytes < BLOCK_BYTES) throw fail(`it must be at least ${BLOCK_BYTES} bytes`);
  const { status, stderr, error } = spawnSync(SHELL, ["-c", ulimitScript(limitBytes)], {
    encoding: "utf8",
    timeout: PROBE_TIMEOUT_MS,
  });
  if (error) throw fail(`it needs ${SHELL} (${error.message})`);
  if (status !== 0) throw fail(stderr.trim());
}

/** Ignoring SIGXFSZ makes the write fail with an error, instead of killing the process. */
function ulimitScript(limitBytes: number): string {
  return `trap '' XFSZ; ulimit -f ${Math.floor(limitBytes / BLOCK_BYTES)}`;
}
