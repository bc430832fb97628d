// Applies the file size limit with a shell, because Node cannot set a resource limit and many container
// images lack the `prlimit` command.
import { spawnSync } from "node:child_process";
import type { Program } from "../process/program.ts";
import { SetupError } from "../setup-error.ts";

const SHELL = "/bin/sh";
/** POSIX's unit for `ulimit -f`. */
const BLOCK_BYTES = 512;
const PROBE_TIMEOUT_MS = 10_000;

/**
 * Wraps the program in a shell that sets the limit, so that a write beyond the limit fails. The shell then
 * replaces itself with the program, so no extra process remains.
 */
export function withFileSizeLimit<P extends Program>(program: P, limitBytes: number): P {
  // A shell may drop environment variables whose names are not identifiers, such as `log.level`. The
  // `/usr/bin/env` command runs after the shell, and sets those variables again.
  const nonIdentifierVariables = Object.entries(program.env)
    .filter(([name, value]) => value !== undefined && !/^[A-Za-z_]\w*$/.test(name))
    .map(([name, value]) => `${name}=${value}`);
  // If the program's path contains "=", `/usr/bin/env` would mistake it for a variable assignment. The
  // program is then started through `nice -n 0`, which changes nothing else.
  const launcher = program.command.includes("=") ? ["nice", "-n", "0"] : [];
  const command = [
    ...(nonIdentifierVariables.length > 0 ? ["/usr/bin/env", ...nonIdentifierVariables, ...launcher] : []),
    program.command,
    ...program.args,
  ];
  return {
    ...program,
    command: SHELL,
    // "shimmy" becomes the script's `$0`, and the command becomes its `"$@"`.
    args: ["-c", `${ulimitScript(limitBytes)} && exec "$@"`, "shimmy", ...command],
    // The limit can truncate a bytecode file, and some versions of Python then fail to import that file.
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

/**
 * Returns the shell commands that set the limit. The `trap` ignores SIGXFSZ, so that a write beyond the limit
 * fails with an error instead of killing the process.
 */
function ulimitScript(limitBytes: number): string {
  return `trap '' XFSZ; ulimit -f ${Math.floor(limitBytes / BLOCK_BYTES)}`;
}
