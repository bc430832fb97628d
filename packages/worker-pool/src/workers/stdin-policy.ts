// A worker on a socket gets its stdin at end of file, so that a student's `input()` fails at once instead of
// hanging. But a function may exit when its stdin closes, so shimmy watches for early exits,
// and after one it keeps stdin open for later workers.
import type { ExitStatus, RawReply } from "@shimmy/protocol/internal";
import type { PoolListener, RestartCause } from "../events.ts";
import { withTimeout } from "../timer.ts";
import type { RpcWorker, RpcWorkerOptions } from "./rpc-worker.ts";
import type { Call, Worker } from "./worker.ts";

/** A function that exits because of its stdin does so within this time of becoming ready. */
const EARLY_EXIT_MS = 2000;
/** `#exitsWithoutCall` watches its process for this much longer, to allow for a busy machine. */
const MARGIN_MS = 250;

type CreateWorker = (options: Pick<RpcWorkerOptions, "keepsStdinOpen" | "onExit">) => RpcWorker;

/** Decides whether new workers get an open stdin, from how the function's earlier workers behaved. */
export class StdinPolicy {
  /** Windows has no SIGTERM, so closing stdin is the only way to ask a worker to stop. */
  stdin: "unknown" | "closed" | "open" = process.platform === "win32" ? "open" : "unknown";
  hasAnyWorkerStarted = false;
  readonly emit: PoolListener;

  constructor(emit: PoolListener) {
    this.emit = emit;
  }

  keepOpen(): void {
    if (this.stdin === "open") return;
    this.stdin = "open";
    const message =
      "the function exited early, perhaps because its stdin was closed; from now on it stays open";
    this.emit({ type: "warning", message });
  }
}

/**
 * Wraps a socket worker. It opens or closes stdin as the policy says, and updates the policy if the worker
 * exits.
 */
export class StdinWatchingWorker implements Worker {
  readonly #policy: StdinPolicy;
  readonly #create: CreateWorker;
  readonly #onExit: (exit: ExitStatus) => void;
  readonly #hasClosedStdin: boolean;
  #worker: RpcWorker;
  #state: "unused" | "calling" | "used" | "stopping" = "unused";
  #readyAt = 0;

  constructor(policy: StdinPolicy, create: CreateWorker, onExit: (exit: ExitStatus) => void) {
    this.#policy = policy;
    this.#create = create;
    this.#onExit = onExit;
    this.#hasClosedStdin = policy.stdin !== "open";
    this.#worker = create({
      keepsStdinOpen: !this.#hasClosedStdin,
      onExit: (exit) => this.#handleExit(exit),
    });
  }

  get usable(): boolean {
    return this.#worker.usable;
  }

  get restartCause(): RestartCause | undefined {
    return this.#worker.restartCause;
  }

  get mayHaveTakenAddress(): boolean {
    return this.#worker.mayHaveTakenAddress;
  }

  async start(): Promise<void> {
    try {
      await this.#worker.start();
    } catch (error) {
      // Only the first worker counts, since an additional worker may have exited because of an address conflict.
      if (!this.#policy.hasAnyWorkerStarted && this.#hasExitedByItself) this.#policy.keepOpen();
      throw error;
    }
    this.#policy.hasAnyWorkerStarted = true;
    this.#readyAt = performance.now();
  }

  async call(call: Call): Promise<RawReply | undefined> {
    if (this.#state === "stopping") return undefined;
    this.#state = "calling";
    try {
      const reply = await this.#worker.call(call);
      if (this.#hasExitedEarly) this.#policy.keepOpen();
      else if (reply && this.#policy.stdin === "unknown" && this.#msSinceReady > EARLY_EXIT_MS)
        this.#policy.stdin = "closed";
      return reply;
    } catch (error) {
      if (!this.#hasExitedEarly) throw error;
      if (this.#policy.stdin !== "open" && !(await this.#exitsWithoutCall())) throw error;
      // The call was not the cause, so another worker gets it.
      this.#policy.keepOpen();
      return undefined;
    } finally {
      if (this.#state === "calling") this.#state = "used";
    }
  }

  stop(): Promise<void> {
    this.#state = "stopping";
    return this.#worker.stop();
  }

  kill(): void {
    this.#state = "stopping";
    this.#worker.kill();
  }

  get #msSinceReady(): number {
    return performance.now() - this.#readyAt;
  }

  get #hasExitedByItself(): boolean {
    return this.#hasClosedStdin && this.#worker.exit !== undefined && "exit_code" in this.#worker.exit;
  }

  get #hasExitedEarly(): boolean {
    return this.#hasExitedByItself && this.#policy.stdin !== "closed" && this.#msSinceReady < EARLY_EXIT_MS;
  }

  #handleExit(exit: ExitStatus): void {
    const isIdle = this.#state === "unused" || this.#state === "used";
    const wasNeverCalled = this.#state === "unused" && this.#policy.stdin === "unknown";
    if (isIdle && (wasNeverCalled ? this.#hasExitedByItself : this.#hasExitedEarly)) this.#policy.keepOpen();
    this.#onExit(exit);
  }

  /**
   * An early exit during a call may be due to the call or to stdin. To find out, this starts the process again
   * and leaves it alone for a while. If it survives, it becomes the replacement.
   */
  async #exitsWithoutCall(): Promise<boolean> {
    const watchMs = 2 * this.#msSinceReady + MARGIN_MS;
    await this.#worker.stop();
    if (this.#state === "stopping") return false;
    const exited = new Promise<void>((resolve) => {
      this.#worker = this.#create({
        keepsStdinOpen: false,
        onExit: (exit) => {
          resolve();
          this.#handleExit(exit);
        },
      });
    });
    const hasStarted = await this.#worker.start().then(
      () => true,
      () => false,
    );
    if (hasStarted) await withTimeout(watchMs, exited);
    if (this.#hasExitedByItself) return true;
    if (!this.#worker.usable) return false;
    this.#policy.stdin = "closed";
    this.#policy.emit({ type: "worker-replaced", cause: "crash" });
    return false;
  }
}
