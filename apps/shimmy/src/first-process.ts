// As pid 1 in a container, shimmy would inherit every orphan, and Node cannot reap those. So it becomes an
// init, which starts shimmy again as its child.
import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import { isSea } from "node:sea";

/** Each takes `-- program arguments`. */
const INITS = ["tini", "dumb-init", "catatonit", "docker-init"];

/**
 * A shell that waits reaps any child. A trap interrupts its wait, so it waits again. With `setsid`,
 * Ctrl-C on a terminal reaches shimmy only through the trap: twice would mean "stop at once".
 * A background command's stdin is /dev/null unless it is redirected, so it is passed on descriptor 3.
 */
const SHELL_INIT = `
trap 'woken=1; kill -TERM $! 2>/dev/null' TERM
trap 'woken=1; kill -INT $! 2>/dev/null' INT
trap 'woken=1; kill -HUP $! 2>/dev/null' HUP
trap 'woken=1; kill -QUIT $! 2>/dev/null' QUIT
exec 3<&0
"$@" <&3 3<&- &
while woken=; wait $!; status=$?; [ -n "$woken" ] && [ $status -gt 128 ]; do :; done
exit $status`;

/** Carries the variables whose names a shell would drop, such as `my.setting`. */
const CARRIER = "SHIMMY_CARRIED_VARIABLES";

type Execve = (file: string, args: string[], env: NodeJS.ProcessEnv) => never;

/** Returns only in a process that is not pid 1, or that has nothing to hand that role to. */
export function handOverPid1(): void {
  Object.assign(process.env, JSON.parse(process.env[CARRIER] ?? "{}"));
  delete process.env[CARRIER];
  // Node has it from 22.15.
  const { execve } = process as { execve?: Execve };
  if (process.pid !== 1 || !execve) return;

  const script = isSea() ? [] : [...process.execArgv, process.argv[1] as string];
  const shimmy = [process.execPath, ...script, ...process.argv.slice(2)];
  const [init] = INITS.flatMap(onPath);
  if (init) execve(init, [init, "--", ...shimmy], process.env);

  const [shell] = [...onPath("sh"), ...["/bin/sh"].filter(isExecutable)];
  if (!shell) return;
  const unusual = Object.entries(process.env).filter(([name]) => !/^[A-Za-z_]\w*$/.test(name));
  const env = { ...process.env, [CARRIER]: JSON.stringify(Object.fromEntries(unusual)) };
  execve(shell, [shell, "-c", SHELL_INIT, "shimmy-init", ...onPath("setsid"), ...shimmy], env);
}

/** The program's path, in a list that is empty if there is none. */
function onPath(name: string): string[] {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  return folders
    .map((folder) => join(folder, name))
    .filter(isExecutable)
    .slice(0, 1);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
