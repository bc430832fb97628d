import { once } from "node:events";
import { createServer, type Socket } from "node:net";
import { lines } from "../function/framing.ts";
import type { Instruction, Report, Start, Traits } from "../function/orders.ts";
import type { Changes } from "./changes.ts";

export interface Worker extends Start {
  state: "started" | "listening" | "gone";
  /** Lets a call with the order `hold` go on. */
  release(): void;
  /** Has it send itself SIGKILL. */
  kill(): void;
}

interface Call {
  readonly worker: Worker;
  readonly method: string;
  readonly response: unknown;
  readonly answer: unknown;
}

/** Gets the number of the start, from 0. A worker does not begin until the promise resolves. */
export type TraitsFor = (start: number) => Traits | Promise<Traits>;

/** What the test function's processes report to the suite, behind the back of the program under test. */
export class Watch {
  readonly workers: Worker[] = [];
  readonly calls: Call[] = [];
  traitsFor: TraitsFor = () => ({});
  readonly #changes: Changes;
  readonly #server = createServer((socket) => this.#follow(socket));
  /** A process is alive for as long as its connection is open. */
  readonly #connections = new Set<Socket>();
  #descendants = 0;

  constructor(changes: Changes) {
    this.#changes = changes;
  }

  /** How many workers and descendants are alive. */
  get processes(): number {
    return this.#connections.size;
  }

  get alive(): Worker[] {
    return this.workers.filter(({ state }) => state !== "gone");
  }

  async listen(path: string): Promise<void> {
    await once(this.#server.listen(path), "listening");
  }

  /** Every process of the function exits when it loses its connection. */
  close(): void {
    this.#server.close();
    for (const socket of this.#connections) socket.destroy();
  }

  started(index: number): Promise<Worker> {
    return this.#changes.until(`worker ${index + 1} to be started`, () => this.workers[index]);
  }

  listening(count: number): Promise<unknown> {
    const listens = ({ state }: Worker) => state === "listening";
    return this.#changes.until(`${count} to listen`, () => this.workers.filter(listens).length === count);
  }

  gone(worker: Worker): Promise<unknown> {
    return this.#changes.until("the worker to be stopped", () => worker.state === "gone");
  }

  /** The first call with this text as its response or answer. */
  call(text: string): Promise<Call> {
    const find = () => this.calls.find(({ response, answer }) => response === text || answer === text);
    return this.#changes.until(`the function to be called with "${text}"`, find);
  }

  descendant(): Promise<unknown> {
    return this.#changes.until("the function's own child to start", () => this.#descendants > 0);
  }

  #follow(socket: Socket): void {
    let worker: Worker | undefined;
    const tell = (instruction: Instruction) => void socket.write(`${JSON.stringify(instruction)}\n`);
    const hear = (report: Report) => {
      if (report.event === "descendant") this.#descendants++;
      else if (report.event === "started") {
        worker = { ...report, state: "started", release: () => tell("release"), kill: () => tell("die") };
        void Promise.resolve(this.traitsFor(this.workers.push(worker) - 1)).then((traits) =>
          tell({ traits }),
        );
      } else if (worker && report.event === "call") this.calls.push({ ...report, worker });
      else if (worker) worker.state = "listening";
      this.#changes.notify();
    };
    this.#connections.add(socket);
    // Not readline, which also ends a line at U+2028.
    lines.read(socket, (line) => hear(JSON.parse(line.toString())));
    socket
      .on("error", () => {})
      .once("close", () => {
        this.#connections.delete(socket);
        if (worker) worker.state = "gone";
        this.#changes.notify();
      });
  }
}
