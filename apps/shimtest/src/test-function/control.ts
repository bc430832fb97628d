// The control channel is a socket that connects the test function directly to the suite, bypassing the
// program under test. Each message is one line of JSON. The suite's end is in harness/worker-monitor.ts.
import { EventEmitter, once } from "node:events";
import { connect } from "node:net";
import { createInterface } from "node:readline";
import type { WorkerBehaviour } from "./behaviour.ts";

/** The exit status of a worker whose control socket has closed. 70 is EX_SOFTWARE in sysexits.h. */
const SUITE_DISCONNECTED_STATUS = 70;

/** What a process of the test function reports about itself when it starts. */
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
  /** The pid of the fork parent, if this worker was forked from one. */
  readonly forkedFrom?: number;
}

/** A message from the test function to the suite. */
export type WorkerEvent =
  | ({ readonly event: "started" } & ProcessInfo)
  // If a call spawns a child process, the child sends this event instead of "started".
  | { readonly event: "child-started" }
  // The worker is ready for calls.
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
  // Exit when the suite disconnects, in case the program under test fails to stop this process.
  const socket = connect(path).on("close", () => process.exit(SUITE_DISCONNECTED_STATUS));
  createInterface({ input: socket })
    // readline re-emits the socket's errors. They can be ignored, because a "close" event follows each one.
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
