// Samples a worker while no file can be opened, and prints what the monitor concludes. Run it with a low
// `ulimit -n`.
import { once } from "node:events";
import { closeSync, openSync } from "node:fs";
import { Limiter } from "../src/limits/limiter.ts";
import { WorkerOutput } from "../src/process/worker-output.ts";
import { WorkerProcess } from "../src/process/worker-process.ts";

// The worker uses more CPU time while it starts than a call may. `env -i` removes the variable that
// identifies it.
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
  monitor.endCall();
}
for (const fd of descriptors) closeSync(fd);
monitor.beginCall();
monitor.endCall();

console.log(JSON.stringify({ limit: monitor.violation?.thrown.limit, processes: worker.scan().length }));
await worker.stop(0);
