// The control channel: a socket between the test function and the suite that bypasses the program under test.
// Each message is one line of JSON. harness/worker-monitor.ts is the suite's end.
import { EventEmitter, once } from "node:events";
import { connect } from "node:net";
import { createInterface } from "node:readline";
import type { WorkerBehaviour } from "./behaviour.ts";

/** The exit status of a worker whose control socket has closed. 70 is EX_SOFTWARE in sysexits.h. */
const SUITE_DISCONNECTED_STATUS = 70;

/** What a worker process was started with. */
export interface ProcessInfo {
  readonly pid: number;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env: Readonly<Record<string, string | undefined>>;
  /**
   * Whether this is the parent process that imports assets/stress_handler.py once and forks each worker. The
   * parent serves no calls.
   */
  readonly isForkParent?: boolean;
  /** For a worker that was forked from such a process, the pid of that process. */
  readonly forkedFrom?: number;
}

/** A message from the test function to the suite. */
export type WorkerEvent =
  | ({ readonly event: "started" } & ProcessInfo)
  | { readonly event: "child-started" }
  | { readonly event: "listening" }
  | { readonly event: "call"; readonly method: string; readonly response: unknown; readonly answer: unknown };

/** A message from the suite to the test function. "release" resumes a call that has `hold: true`. */
export type SuiteMessage = { readonly behaviour: WorkerBehaviour } | "release" | "kill";

/** The test function's end of the control channel. */
export interface ControlChannel {
  /** The path of the control socket. */
  readonly path: string;
  report(event: WorkerEvent): void;
  waitForBehaviour(): Promise<WorkerBehaviour>;
  waitForRelease(): Promise<unknown>;
}

/** Connects to the suite's control socket at `path`. */
export function connectToSuite(path: string): ControlChannel {
  const messages = new EventEmitter();
  // Exit when the suite disconnects, so that no worker is left running even if the program fails to stop it.
  const socket = connect(path).on("close", () => process.exit(SUITE_DISCONNECTED_STATUS));
  createInterface({ input: socket })
    .on("error", () => {})
    .on("line", (line) => {
      const message: SuiteMessage = JSON.parse(line);
      if (message === "kill") process.kill(process.pid, "SIGKILL");
      else if (message === "release") messages.emit("release");
      else messages.emit("behaviour", message.behaviour);
    });
  return {
    path,
    report: (event) => void socket.write(`${JSON.stringify(event)}\n`),
    waitForBehaviour: async () => (await once(messages, "behaviour"))[0],
    waitForRelease: () => once(messages, "release"),
  };
}
