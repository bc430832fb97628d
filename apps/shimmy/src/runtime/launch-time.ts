// AWS Lambda limits how long a runtime may take to start. The runtime is whatever Lambda launched, which may
// be an entrypoint script that runs shimmy later. So Lambda's clock may start before this process does.
import { readFileSync } from "node:fs";

/** `/proc/PID/stat` gives times in ticks of a hundredth of a second, whatever the kernel's own tick rate. */
const MS_PER_TICK = 10;

/**
 * Returns the milliseconds since Lambda launched the runtime. `performance.now()` is the fallback on systems
 * without `/proc`. It is only a lower bound, because it omits the time that an entrypoint script took.
 */
export function msSinceRuntimeLaunch(): number {
  try {
    // Walk up to the oldest ancestor that Lambda launched.
    let stat = readProcessStat("self");
    while (isPartOfRuntime(stat.parentPid)) stat = readProcessStat(stat.parentPid);
    const msSinceBoot = 1000 * Number.parseFloat(readProc("uptime"));
    // `|| 0` replaces NaN, in case a file in /proc has an unexpected format.
    return Math.max(performance.now(), msSinceBoot - stat.startedAtMs || 0);
  } catch {
    return performance.now();
  }
}

/**
 * Whether an ancestor process is part of the runtime's start-up, such as an entrypoint script. Lambda sets
 * AWS_LAMBDA_RUNTIME_API for everything that it starts.
 */
function isPartOfRuntime(pid: number): boolean {
  try {
    // PID 1 may be Lambda's own process, which is older than the runtime. PID 1 counts only if its arguments
    // include shimmy's executable, as they do after shimmy replaces itself with an init program
    // (see pid-1.ts).
    if (pid === 1 && !readProc("1/cmdline").split("\0").includes(process.execPath)) return false;
    const variable = `AWS_LAMBDA_RUNTIME_API=${process.env.AWS_LAMBDA_RUNTIME_API}`;
    return readProc(`${pid}/environ`).split("\0").includes(variable);
  } catch {
    return false;
  }
}

/**
 * Reads `/proc/PID/stat`. `startedAtMs` counts from boot. If a script ran `exec` to become shimmy,
 * `startedAtMs` is still the time when the script started.
 */
function readProcessStat(pid: number | "self"): { parentPid: number; startedAtMs: number } {
  const stat = readProc(`${pid}/stat`);
  // Field 2 of proc_pid_stat(5) is the program's name in parentheses, which may contain spaces. The split
  // starts after it, so index 1 is field 4 (ppid) and index 19 is field 22 (starttime).
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  return { parentPid: Number(fields[1]), startedAtMs: Number(fields[19]) * MS_PER_TICK };
}

function readProc(path: string): string {
  return readFileSync(`/proc/${path}`, "utf8");
}
