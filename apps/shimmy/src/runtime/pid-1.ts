// As PID 1 in a container, shimmy would inherit every orphaned process. Node cannot reap processes that it
// did not start, so they would remain as zombies. shimmy therefore replaces itself with an init program,
// which starts shimmy again as its child.
import { isSea } from "node:sea";
import { findOnPath } from "@shimmy/worker-pool/internal";

/** Init programs, in order of preference. All of them accept `-- <command> <arguments>`. */
const INIT_PROGRAMS = ["tini", "dumb-init", "catatonit", "docker-init"];

/**
 * The fallback init, for container images that have none of `INIT_PROGRAMS`.
 * - shimmy (`"$@"`) runs in the background. While the shell waits for shimmy, it also reaps any other child.
 * - The traps forward signals to shimmy (`$!`).
 * - A trapped signal makes `wait` return early with a status above 128. The loop then waits again.
 * - A background command's stdin is /dev/null unless redirected, so stdin is passed through descriptor 3.
 */
const SHELL_INIT_SCRIPT = `
trap 'interrupted=1; kill -TERM $! 2>/dev/null' TERM
trap 'interrupted=1; kill -INT $! 2>/dev/null' INT
trap 'interrupted=1; kill -HUP $! 2>/dev/null' HUP
trap 'interrupted=1; kill -QUIT $! 2>/dev/null' QUIT
exec 3<&0
"$@" <&3 3<&- &
while interrupted=; wait $!; status=$?; [ -n "$interrupted" ] && [ $status -gt 128 ]; do :; done
exit $status`;

/**
 * A shell may drop environment variables whose names are not identifiers, such as `my.setting`. Those
 * variables are saved as JSON in this one, and restored when the fallback init starts shimmy again.
 */
const SAVED_ENV_VAR = "SHIMMY_CARRIED_VARIABLES";

type Execve = (file: string, args: string[], env: NodeJS.ProcessEnv) => never;

/**
 * If this process is PID 1, replaces it with an init program and never returns. Returns if the process is not
 * PID 1, if Node lacks `process.execve`, or if neither an init program nor a shell is available.
 */
export function execInitIfPid1(): void {
  // If the fallback init started this process, restore the variables that the shell dropped.
  Object.assign(process.env, JSON.parse(process.env[SAVED_ENV_VAR] ?? "{}"));
  delete process.env[SAVED_ENV_VAR];
  // `process.execve` was added in Node 22.15.
  const { execve } = process as { execve?: Execve };
  if (process.pid !== 1 || !execve) return;

  // As a single executable application (SEA), shimmy needs neither Node's flags nor a script's path.
  const nodeArgs = isSea() ? [] : [...process.execArgv, process.argv[1] as string];
  const shimmyCommand = [process.execPath, ...nodeArgs, ...process.argv.slice(2)];
  const init = INIT_PROGRAMS.map(findOnPath).find(Boolean);
  if (init) execve(init, [init, "--", ...shimmyCommand], process.env);

  const shell = findOnPath("sh") ?? findOnPath("/bin/sh");
  if (!shell) return;
  const nonShellVariables = Object.entries(process.env).filter(([name]) => !/^[A-Za-z_]\w*$/.test(name));
  const env = { ...process.env, [SAVED_ENV_VAR]: JSON.stringify(Object.fromEntries(nonShellVariables)) };
  // "shimmy-init" becomes the script's `$0`, and the arguments after it become `"$@"`.
  // `setsid` detaches shimmy from the terminal. Otherwise Ctrl-C would reach shimmy twice, directly and
  // through the trap, and the second signal would make shimmy stop without finishing its requests.
  const setsid = findOnPath("setsid");
  execve(
    shell,
    [shell, "-c", SHELL_INIT_SCRIPT, "shimmy-init", ...(setsid ? [setsid] : []), ...shimmyCommand],
    env,
  );
}
