// AWS Lambda limits how long a runtime may take to start. The runtime is whatever Lambda launched, which may
// be an entrypoint script that runs shimmy later. So Lambda's clock may start before this process does.
import { readFileSync, readlinkSync } from "node:fs";
import { MS_PER_TICK, readProcess } from "@shimmy/worker-pool/internal";

/**
 * Returns the milliseconds since Lambda launched the runtime. `performance.now()` is the fallback on systems
 * without `/proc`. It is only a lower bound, because it omits the time that an entrypoint script took.
 */
export function msSinceRuntimeLaunch(): number {
  try {
    // Walk up to the oldest ancestor that Lambda launched.
    let oldest = readProcess(Number(readlinkSync("/proc/self")));
    while (oldest && isPartOfRuntime(oldest.parentPid)) oldest = readProcess(oldest.parentPid);
    // If a script ran `exec` to become shimmy, this is still the time when the script started.
    const startedAtMs = Number(oldest?.startTime) * MS_PER_TICK;
    const msSinceBoot = 1000 * Number.parseFloat(readProc("uptime"));
    // `|| 0` replaces NaN, in case a file in /proc is missing or has an unexpected format.
    return Math.max(performance.now(), msSinceBoot - startedAtMs || 0);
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

function readProc(path: string): string {
  return readFileSync(`/proc/${path}`, "utf8");
}
