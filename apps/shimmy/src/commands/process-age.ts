import { readFileSync } from "node:fs";

/** Linux reports times to programs in hundredths of a second, whatever the kernel's own tick rate. */
const MS_PER_TICK = 10;

/**
 * Milliseconds since Lambda started the runtime. Node's own clock misses the time that an entrypoint took
 * before it ran shimmy, whether with `exec` or as a child. Without `/proc`, that clock is all there is.
 */
export function processAgeMs(): number {
  try {
    let stat = statOf("self");
    while (isWrapper(stat.parent)) stat = statOf(stat.parent);
    const uptimeMs = 1000 * Number.parseFloat(readProc("uptime"));
    return Math.max(performance.now(), uptimeMs - stat.startedAtMs || 0);
  } catch {
    return performance.now();
  }
}

/** Whether an ancestor is part of the runtime. Lambda names its API to every process that it starts. */
function isWrapper(pid: number): boolean {
  try {
    // Pid 1 may be Lambda's own, which is older than this init. It counts only if shimmy handed over to it.
    if (pid === 1 && !readProc("1/cmdline").split("\0").includes(process.execPath)) return false;
    const variable = `AWS_LAMBDA_RUNTIME_API=${process.env.AWS_LAMBDA_RUNTIME_API}`;
    return readProc(`${pid}/environ`).split("\0").includes(variable);
  } catch {
    return false;
  }
}

/** `startedAtMs` counts from boot, and `exec` does not change it. */
function statOf(pid: number | "self"): { parent: number; startedAtMs: number } {
  const stat = readProc(`${pid}/stat`);
  // The program's name may contain spaces, so this starts after it, at field 3 of proc_pid_stat(5).
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  return { parent: Number(fields[1]), startedAtMs: Number(fields[19]) * MS_PER_TICK };
}

function readProc(path: string): string {
  return readFileSync(`/proc/${path}`, "utf8");
}
