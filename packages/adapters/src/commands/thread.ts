import {
  type Method,
  type ParsedRequest,
  type ParsedResult,
  type Reply,
  type RequestKind,
  ShimmyError,
} from "@shimmy/protocol";
import { Piscina } from "piscina";
import type { Body } from "./run-command.ts";
import type { Outcome, Task } from "./thread-task.ts";
import { TASK_FILE } from "./thread-task-file.ts";

const threads = new Piscina<Task, Outcome>({
  filename: TASK_FILE,
  minThreads: 0,
  maxThreads: 1,
  idleTimeout: 30_000,
  // A thread that blocks between tasks cannot collect the bodies that it has finished with.
  atomics: "disabled",
  recordTiming: false,
  // Only a message with millions of keys to keep apart comes near this.
  resourceLimits: { maxOldGenerationSizeMb: 160, maxYoungGenerationSizeMb: 8 },
  // Node's options in the environment are meant for the function.
  env: {},
  execArgv: [],
});
// A thread's failure also rejects its task, which is where it is handled.
threads.on("error", () => {});

export function readRequestOnThread(command: RequestKind, body: Body, schema: Uint8Array | undefined) {
  return run({
    kind: "request",
    command,
    ...body,
    bytes: movable(body.bytes),
    schema,
  }) as Promise<ParsedRequest>;
}

export function readReplyOnThread(command: Method, reply: Reply) {
  return run({ kind: "reply", command, ...reply, bytes: movable(reply.bytes) }) as Promise<ParsedResult>;
}

let previous: Promise<unknown> = Promise.resolve();

/** When a thread dies, piscina starts no other for the tasks in its queue. So they wait here instead. */
function runInTurn(task: Task): Promise<Outcome> {
  // piscina types the list by the browser's postMessage, but hands it to Node's.
  const transferList = [task.bytes.buffer] as never;
  const outcome = previous.then(() => threads.run(task, { transferList }));
  const forget = () => {};
  previous = outcome.then(forget, forget);
  return outcome;
}

async function run(task: Task): Promise<unknown> {
  const outcome = await runInTurn(task).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "ERR_WORKER_OUT_OF_MEMORY") throw error;
    const code = task.kind === "request" ? "TOO_LARGE" : "INVALID_RESULT";
    throw new ShimmyError(code, `the ${task.kind} has too many members to check`, { inconclusive: true });
  });
  if ("value" in outcome) return outcome.value;
  throw new ShimmyError(outcome.code, outcome.message, outcome.details);
}

/** Moving memory to a thread takes all of it away, so a view of something larger is copied. */
function movable(bytes: Uint8Array): Uint8Array {
  return bytes.byteLength === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes);
}
