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
  "marks a worker for replacement if a call leaves behind a busy process whose main thread is asleep",
  async () => {
    // As in a Java program, the main thread sleeps while a second thread works. The second thread waits until
    // /proc shows the main thread in state S (sleeping). It then prints "spinning" and keeps a core busy.
    const busyThread = `
    const fs = require("node:fs");
    while (!fs.readFileSync("/proc/" + process.pid + "/stat", "utf8").includes(") S "));
    fs.writeSync(1, "spinning");
    for (const end = Date.now() + 20_000; Date.now() < end; );`;
    const backgroundScript = `new (require("node:worker_threads").Worker)(${JSON.stringify(busyThread)}, { eval: true })`;
    // The worker is a shell that treats each line on stdin as a call. The first call starts Node in the
    // background.
    const args = ["-c", 'read call; "$0" -e "$1" & read call', process.execPath, backgroundScript];
    const worker = await WorkerProcess.start(
      { command: "/bin/sh", args, env: {} },
      new WorkerOutput(() => {}, 1),
      "stdin",
    );
    onTestFinished(() => worker.stop(0));
    // The monitor looks for busy processes only if there is a CPU limit. This limit is too high to be
    // exceeded, so only the leftover process can cause the restart.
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
  "still finds the worker, and reports no violation, after file descriptors have temporarily run out",
  async () => {
    const script = join(import.meta.dirname, "../../test/out-of-descriptors.ts");
    const args = ["-c", 'ulimit -n 128 && exec "$@"', "sh", process.execPath, script];
    const { stdout } = await promisify(execFile)("/bin/sh", args);
    // `processes` is how many of the worker's processes the script still found. The output would also have a
    // `limit` field if the monitor had found a violation.
    expect(JSON.parse(stdout)).toEqual({ processes: 1 });
  },
);
