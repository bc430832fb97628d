// Uses memory, CPU time, processes and disk space on request, for the scenarios about limits.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { ResourceUse } from "./behaviour.ts";

const leaked: Buffer[] = [];

/** Resolves to the outcome of writing a file, if that was asked for. */
export async function useResources(use: ResourceUse, controlPath: string): Promise<string | undefined> {
  if (use.leakMebibytes) leaked.push(Buffer.alloc(use.leakMebibytes * 2 ** 20, 1));
  if (use.escapes) startEscapingChild(use.escapes, controlPath);
  if (use.children) await runChildren(use.children);
  return use.fileBytes ? writeFile(join(dirname(controlPath), "written"), use.fileBytes) : undefined;
}

async function runChildren(children: NonNullable<ResourceUse["children"]>): Promise<void> {
  const { count, inSequence, mebibytes = 0, cpuMs = 0, lingerMs = 0 } = children;
  const script = `
    globalThis.kept = Buffer.alloc(${mebibytes} * 2 ** 20, 1);
    while (process.cpuUsage().user + process.cpuUsage().system < ${cpuMs} * 1000);
    setTimeout(() => {}, ${lingerMs});`;
  const run = () => {
    const child =
      mebibytes || cpuMs
        ? spawn(process.execPath, ["-e", script], { stdio: "ignore" })
        : spawn("sleep", [String(lingerMs / 1000)], { stdio: "ignore" });
    return once(child, "exit");
  };
  if (inSequence) for (let started = 0; started < count; started++) await run();
  else await Promise.all(Array.from({ length: count }, run));
}

function startEscapingChild(kind: "session" | "orphan", controlPath: string): void {
  const child = [process.argv[1] as string, controlPath, "child"];
  const options = { detached: true, stdio: "ignore" } as const;
  // Without variables, the child in a new session can only be recognised by its parent.
  if (kind === "session") spawn(process.execPath, child, { ...options, env: {} });
  else spawn("/bin/sh", ["-c", '"$@" &', "sh", process.execPath, ...child], options);
}

function writeFile(path: string, bytes: number): string {
  try {
    writeFileSync(path, Buffer.alloc(bytes));
    return "written";
  } catch (error) {
    return String((error as NodeJS.ErrnoException).code);
  } finally {
    rmSync(path, { force: true });
  }
}
