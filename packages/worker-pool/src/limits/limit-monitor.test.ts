import { execFile } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { hasProc } from "../process/proc.ts";
import { WorkerOutput } from "../process/worker-output.ts";
import { WorkerProcess } from "../process/worker-process.ts";
import { Limiter } from "./limiter.ts";

test.skipIf(!hasProc)(
  "a program that a call leaves running is noticed, whichever thread is busy",
  async () => {
    // As in Java, the main thread only waits. The other thread prints once the main thread is asleep.
    const thread = `
    const fs = require("node:fs");
    while (!fs.readFileSync("/proc/" + process.pid + "/stat", "utf8").includes(") S "));
    fs.writeSync(1, "spinning");
    for (const end = Date.now() + 20_000; Date.now() < end; );`;
    const leftover = `new (require("node:worker_threads").Worker)(${JSON.stringify(thread)}, { eval: true })`;
    const args = ["-c", 'read call; "$0" -e "$1" & read call', process.execPath, leftover];
    const worker = await WorkerProcess.start(
      { command: "/bin/sh", args, env: {} },
      new WorkerOutput(() => {}, 1),
      "stdin",
    );
    onTestFinished(() => worker.stop(0));
    const monitor = new Limiter({ cpuMs: 60_000 }).watch(worker);
    monitor.markReady();

    monitor.beginCall();
    worker.stdin.write("\n");
    await once(worker.stdout, "data");
    monitor.endCall();
    await expect.poll(() => monitor.restartCause).toBe("cpu_time");
    expect(monitor.violation).toBeUndefined();
  },
);

test.skipIf(!hasProc)(
  "running out of file descriptors neither loses a worker nor fails its call",
  async () => {
    const script = join(import.meta.dirname, "../../test/out-of-descriptors.ts");
    const args = ["-c", 'ulimit -n 128 && exec "$@"', "sh", process.execPath, script];
    const { stdout } = await promisify(execFile)("/bin/sh", args);
    expect(JSON.parse(stdout)).toEqual({ processes: 1 });
  },
);
