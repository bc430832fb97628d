// A script for limit-monitor.test.ts, which runs it with a low `ulimit -n`. It makes a LimitMonitor measure a worker
// while no file can be opened, and again afterwards. It prints the limit that the worker is thought to have
// exceeded, if any, and how many of the worker's processes can still be found.
import { once } from "node:events";
import { closeSync, openSync } from "node:fs";
import { Limiter } from "../src/limits/limiter.ts";
import { WorkerOutput } from "../src/process/worker-output.ts";
import { WorkerProcess } from "../src/process/worker-process.ts";

// The worker uses 400 ms of CPU time while it starts. If the monitor lost track of it and counted that time again,
// the limit of 300 ms for a call would be exceeded. `env -i` removes SHIMMY_WORKER_ID, so that a worker that has
// been forgotten cannot be found again through that variable.
const script = `
  while (process.cpuUsage().user + process.cpuUsage().system < 400_000);
  console.log("ready");
  process.stdin.resume();`;
const program = { command: "/usr/bin/env", args: ["-i", process.execPath, "-e", script], env: {} };
const worker = await WorkerProcess.start(program, new WorkerOutput(() => {}, 1), "stdin");
const monitor = new Limiter({ cpuMs: 300 }).watch(worker);
await once(worker.stdout, "data");
monitor.markReady();

monitor.beginCall();
const descriptors = [];
try {
  for (;;) descriptors.push(openSync("/dev/null", "r"));
} catch {
  // No descriptor is left, so the monitor cannot read /proc.
  monitor.endCall();
}
for (const fd of descriptors) closeSync(fd);
monitor.beginCall();
monitor.endCall();

console.log(JSON.stringify({ limit: monitor.violation?.thrown.limit, processes: worker.scan().length }));
await worker.stop(0);
