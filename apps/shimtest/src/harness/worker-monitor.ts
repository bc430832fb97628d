import { once } from "node:events";
import { createServer, type Socket } from "node:net";
import type { WorkerBehaviour } from "../test-function/behaviour.ts";
import type { ProcessInfo, SuiteMessage, WorkerEvent } from "../test-function/control.ts";
import { lineFraming } from "../test-function/framing.ts";
import type { Waiter } from "./waiter.ts";

/** One process of the test function, which is the evaluation function that the suite supplies. */
export interface Worker extends ProcessInfo {
  /** `listening` means that the worker can receive calls, whether on a socket or on stdin. */
  state: "started" | "listening" | "exited";
  /** Resumes a call that is paused because its params have `hold: true`. */
  release(): void;
  /** Makes the worker send itself SIGKILL. */
  kill(): void;
}

/**
 * A call that a worker received. In `response` and `answer`, a string is cut to 100 characters, and any other
 * value is replaced by its `typeof`, such as "number".
 */
interface Call {
  readonly worker: Worker;
  readonly method: string;
  readonly response: unknown;
  readonly answer: unknown;
}

/**
 * Chooses each worker's behaviour from its position in start order, counted from 0. Returning a promise
 * keeps the worker from serving until the promise resolves.
 */
export type BehaviourFactory = (workerIndex: number) => WorkerBehaviour | Promise<WorkerBehaviour>;

/**
 * Tracks the test function's workers and the calls that they receive. The workers report over a control
 * socket, so the tracking does not rely on the program under test.
 */
export class WorkerMonitor {
  /** Every worker so far, in start order, including those that have exited. */
  readonly workers: Worker[] = [];
  readonly calls: Call[] = [];
  behaviourFactory: BehaviourFactory = () => ({});
  readonly #waiter: Waiter;
  readonly #server = createServer((socket) => this.#onConnection(socket));
  /** Every worker and child process connects once, and counts as alive while its connection is open. */
  readonly #connections = new Set<Socket>();
  /** The subset of `#connections` that comes from child processes of the workers. */
  readonly #childConnections = new Set<Socket>();
  /** How many child processes have started, including those that have exited. */
  #childrenStarted = 0;

  constructor(waiter: Waiter) {
    this.#waiter = waiter;
  }

  /** The number of live workers plus the number of their live child processes. */
  get processCount(): number {
    return this.#connections.size;
  }

  /** The number of live processes that the workers have started. */
  get childProcessCount(): number {
    return this.#childConnections.size;
  }

  /** The student's response in each call so far, in the order in which the calls arrived. */
  get responsesReceived(): unknown[] {
    return this.calls.map(({ response }) => response);
  }

  /** Counts the calls in which the student's response was `text`. */
  countCalls(text: string): number {
    return this.calls.filter(({ response }) => response === text).length;
  }

  get liveWorkers(): Worker[] {
    return this.workers.filter(({ state }) => state !== "exited");
  }

  /** Opens the control socket at `path`. */
  async listen(path: string): Promise<void> {
    await once(this.#server.listen(path), "listening");
  }

  /** Closes the control socket, which makes every process of the test function exit. */
  close(): void {
    this.#server.close();
    for (const socket of this.#connections) socket.destroy();
  }

  /** Resolves to the worker at `index` in start order (counted from 0), once that worker has started. */
  waitForStartOfWorker(index: number): Promise<Worker> {
    return this.#waiter.until(`worker ${index + 1} to be started`, () => this.workers[index]);
  }

  /** Resolves once exactly `count` workers are listening. */
  waitForListeningCount(count: number): Promise<unknown> {
    const isListening = ({ state }: Worker) => state === "listening";
    return this.#waiter.until(
      `${count} worker(s) to listen`,
      () => this.workers.filter(isListening).length === count,
    );
  }

  waitForExit(worker: Worker): Promise<unknown> {
    return this.#waiter.until("the worker to be stopped", () => worker.state === "exited");
  }

  /** Resolves to the first call in which the student's response or the teacher's answer is `text`. */
  waitForCall(text: string): Promise<Call> {
    const find = () => this.calls.find(({ response, answer }) => response === text || answer === text);
    return this.#waiter.until(`the function to be called with "${text}"`, find);
  }

  /** Resolves once any worker has started a child process, such as for a call with `spawn: true`. */
  waitForChildProcess(): Promise<unknown> {
    return this.#waiter.until("the function's own child to start", () => this.#childrenStarted > 0);
  }

  #onConnection(socket: Socket): void {
    let worker: Worker | undefined;
    const send = (message: SuiteMessage) => void socket.write(`${JSON.stringify(message)}\n`);
    const onEvent = (event: WorkerEvent) => {
      if (event.event === "child-started") {
        this.#childrenStarted++;
        this.#childConnections.add(socket);
      } else if (event.event === "started") {
        worker = { ...event, state: "started", release: () => send("release"), kill: () => send("kill") };
        const workerIndex = this.workers.push(worker) - 1;
        void Promise.resolve(this.behaviourFactory(workerIndex)).then((behaviour) => send({ behaviour }));
      } else if (worker && event.event === "call") this.calls.push({ ...event, worker });
      else if (worker && event.event === "listening") worker.state = "listening";
      this.#waiter.notify();
    };
    this.#connections.add(socket);
    // node:readline is unsuitable here, because it also splits lines at U+2028, which a JSON string may
    // contain.
    lineFraming.read(socket, (line) => onEvent(JSON.parse(line.toString())));
    // Errors can be ignored, because a "close" event follows each one.
    socket
      .on("error", () => {})
      .once("close", () => {
        this.#connections.delete(socket);
        this.#childConnections.delete(socket);
        if (worker) worker.state = "exited";
        this.#waiter.notify();
      });
  }
}
