// A worker that is called through a socket does not need its stdin, so it starts with stdin closed (at end of
// file). Python's `input()` in a student's code then fails at once instead of hanging. But some functions exit
// when their stdin closes, so shimmy watches for early exits, and after one it keeps stdin open for later workers.
import type { ExitStatus, RawReply } from "@shimmy/protocol/internal";
import type { PoolListener, RestartCause } from "../events.ts";
import { withTimeout } from "../timer.ts";
import type { RpcWorker, RpcWorkerOptions } from "./rpc-worker.ts";
import type { Call, Worker } from "./worker.ts";

/** A function that exits because of its stdin does so within this time of becoming ready. */
const EARLY_EXIT_MS = 2000;
/** Added to the time for which `#exitsWithoutCall` watches a process, to allow for a busy machine. */
const WATCH_MARGIN_MS = 250;

type CreateWorker = (options: Pick<RpcWorkerOptions, "keepsStdinOpen" | "onExit">) => RpcWorker;

/** Decides whether new workers get an open stdin, from how the function's earlier workers behaved. */
export class StdinPolicy {
  /**
   * `closed` means that the function is known to tolerate a closed stdin. While that is `unknown`, stdin is closed
   * too. On Windows it stays open, because there is no SIGTERM, and closing it is how a worker is asked to stop.
   */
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
  /** A worker is `unused` until its first call, and `idle` between calls. */
  #state: "unused" | "calling" | "idle" | "stopping" = "unused";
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
      if (!this.#policy.hasAnyWorkerStarted && this.#hasExitedWithClosedStdin) this.#policy.keepOpen();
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
      if (this.#state === "calling") this.#state = "idle";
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

  /** Whether the worker had a closed stdin and exited by itself. Being killed by a signal does not count. */
  get #hasExitedWithClosedStdin(): boolean {
    return this.#hasClosedStdin && this.#worker.exit !== undefined && "exit_code" in this.#worker.exit;
  }

  get #hasExitedEarly(): boolean {
    return (
      this.#hasExitedWithClosedStdin && this.#policy.stdin !== "closed" && this.#msSinceReady < EARLY_EXIT_MS
    );
  }

  #handleExit(exit: ExitStatus): void {
    const isIdle = this.#state === "unused" || this.#state === "idle";
    const wasNeverCalled = this.#state === "unused" && this.#policy.stdin === "unknown";
    // If the worker was never called, no call can have caused its exit, so even a late exit is blamed on stdin.
    if (isIdle && (wasNeverCalled ? this.#hasExitedWithClosedStdin : this.#hasExitedEarly))
      this.#policy.keepOpen();
    this.#onExit(exit);
  }

  /**
   * An early exit during a call may be due to the call or to stdin. To find out, this starts the process again
   * and sends it no call. Resolves to true if it exits anyway. If it survives, it replaces the crashed process.
   */
  async #exitsWithoutCall(): Promise<boolean> {
    // The new process is watched for twice as long as the old one lived.
    const watchMs = 2 * this.#msSinceReady + WATCH_MARGIN_MS;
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
    if (this.#hasExitedWithClosedStdin) return true;
    if (!this.#worker.usable) return false;
    this.#policy.stdin = "closed";
    this.#policy.emit({ type: "worker-replaced", cause: "crash" });
    return false;
  }
}
