// Uses memory, CPU time, processes and disk space on request, for the scenarios about limits.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { ResourceUse } from "./behaviour.ts";

/** Keeps the leaked buffers reachable, so that they are never garbage-collected. */
const leaked: Buffer[] = [];

/**
 * Consumes the resources in `use`. If `use.fileBytes` is set, it tries to write a file of that size, and resolves
 * to "written" or to the error code.
 *
 * `controlPath` is the socket through which shimtest controls this function. It is in the test's temporary folder.
 */
export async function useResources(use: ResourceUse, controlPath: string): Promise<string | undefined> {
  if (use.leakMebibytes) leaked.push(Buffer.alloc(use.leakMebibytes * 2 ** 20, 1));
  if (use.detachedChild) startDetachedChild(use.detachedChild, controlPath);
  if (use.children) await runChildren(use.children);
  return use.fileBytes ? tryToWriteFile(join(dirname(controlPath), "written"), use.fileBytes) : undefined;
}

async function runChildren(children: NonNullable<ResourceUse["children"]>): Promise<void> {
  const { count, inSequence, mebibytes = 0, cpuMs = 0, lingerMs = 0 } = children;
  // Filling the buffer makes its memory resident. The loop spins until the child has used `cpuMs` of CPU time.
  // `cpuUsage` reports microseconds.
  const script = `
    globalThis.kept = Buffer.alloc(${mebibytes} * 2 ** 20, 1);
    while (process.cpuUsage().user + process.cpuUsage().system < ${cpuMs} * 1000);
    setTimeout(() => {}, ${lingerMs});`;
  const run = () => {
    // `sleep` starts much faster than Node, and uses almost no memory.
    const child =
      mebibytes || cpuMs
        ? spawn(process.execPath, ["-e", script], { stdio: "ignore" })
        : spawn("/bin/sleep", [String(lingerMs / 1000)], { stdio: "ignore" });
    return once(child, "exit");
  };
  if (inSequence) for (let started = 0; started < count; started++) await run();
  else await Promise.all(Array.from({ length: count }, run));
}

/**
 * Starts a process outside the worker's process group, where a signal to that group does not reach it. Both
 * kinds of child have their own session. A `session` child keeps the worker as its parent, and an `orphan`
 * loses its parent.
 */
function startDetachedChild(kind: "session" | "orphan", controlPath: string): void {
  // With the argument "child", the test function's main.ts only idles.
  const childArgs = [process.argv[1] as string, controlPath, "child"];
  const options = { detached: true, stdio: "ignore" } as const;
  if (kind === "session") {
    // The environment is empty, so the program under test can trace the child only through its parent pid.
    spawn(process.execPath, childArgs, { ...options, env: {} });
  } else {
    // The shell starts the child in the background and exits, which makes the child an orphan.
    spawn("/bin/sh", ["-c", '"$@" &', "sh", process.execPath, ...childArgs], options);
  }
}

function tryToWriteFile(path: string, bytes: number): string {
  try {
    writeFileSync(path, Buffer.alloc(bytes));
    return "written";
  } catch (error) {
    return String((error as NodeJS.ErrnoException).code);
  } finally {
    rmSync(path, { force: true });
  }
}
